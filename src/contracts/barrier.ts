import { continuousBarrier } from '../closed-form/barrier.js';
import { payoffAt } from '../closed-form/black.js';
import { Dual, ZERO } from '../closed-form/dual.js';
import { discount, forward, interest } from '../closed-form/market.js';
import { twoTwist } from '../drift/two-twist.js';
import { hasVariance, isFlat, type Quotes } from '../market/quotes.js';
import { log } from '../math/portable.js';
import { clamp, last, unit } from '../math/vector.js';
import { BarrierPayoffs, hasTouched } from '../payoffs/barrier.js';
import type { BarrierContract } from '../types.js';
import { byParity, vanillaValue } from './barrier-parity.js';
import { type BarrierTerms, touches } from './barrier-terms.js';
import { type Problem, type Product, vanillaOf } from './product.js';
import { stepTimes, type Timeline, timelineOf } from './timeline.js';

export function barrierProduct(contract: BarrierContract, quotes: Quotes): Product {
  const terms: BarrierTerms = {
    vanilla: vanillaOf(contract),
    level: contract.barrier,
    side: contract.direction === 'down' ? 1 : -1,
    knockIn: contract.knock === 'in',
    rebate: contract.rebate ?? 0,
  };
  const timeline = timelineOf(contract, quotes);
  const { expiry } = contract;
  const on = (market: Quotes): BarrierPayoffs => new BarrierPayoffs(terms, timeline, market);
  const isTouched = hasTouched(terms, timeline, quotes);
  const poser = (isPreintegrated: boolean): ((part: BarrierTerms, market: Quotes) => Problem) => {
    const direction = isPreintegrated ? unit(on(quotes).law.deviations) : undefined;
    return (part, market) => {
      const payoffs = new BarrierPayoffs(part, timeline, market);
      return direction ? payoffs.preintegrated(direction) : payoffs.plain();
    };
  };
  const product: Product = {
    times: stepTimes(timeline, true),
    certain: () => certainValue(terms, timeline, quotes),
    formula() {
      const paysOnlyPastBarrier = terms.knockIn && terms.rebate === 0 && touchesToPay(terms, timeline);
      if (isTouched || paysOnlyPastBarrier || timeline.times.length === 0) return vanillaValue(terms, expiry, quotes);
      return timeline.isContinuous && isFlat(quotes) ? continuousBarrier(terms, expiry, quotes) : undefined;
    },
    plain: (market) => on(market).plain(),
    rarePart: (isPreintegrated) => byParity(terms, expiry, quotes, poser(isPreintegrated)),
    spotScale: () => levelScale(isTouched ? Infinity : terms.level, timeline, quotes),
    edges: timeline.includesToday ? [{ level: terms.level, tieSide: -terms.side }] : [],
  };
  if (timeline.isContinuous) return product;
  product.driftlessReach = 2;
  product.preintegrated = () => {
    const pose = poser(true);
    return (market) => pose(terms, market);
  };
  if (!terms.knockIn) return product;
  // The twists aim for a touch at any time, and take no account of a rebate.
  const isDense = product.times.every((time, step) => time - (product.times[step - 1] ?? 0) <= expiry / 16);
  return {
    ...product,
    suitsTwoTwists: isDense && terms.rebate === 0 && isFlat(quotes),
    crossing: (market) => on(market).crossing(),
    twoTwist: (stopsAtTouch, markets) => twoTwist(terms, markets.map(on), expiry, quotes, stopsAtTouch),
  };
}

/** Near a watched level, the price bends within the deviation of the first step. */
export function levelScale(
  level: number,
  { times, expiry, isContinuous }: Timeline,
  { assets: [asset] }: Quotes,
): number {
  const total = Math.sqrt(asset.volatility.variance(expiry));
  const first = Math.sqrt(asset.volatility.variance(times[0] ?? expiry));
  return clamp(Math.abs(log(level / asset.spot)), Math.max(isContinuous ? total / 4 : first, total / 300), total);
}

/** Whether every final price that is in the money also touches the barrier. */
function touchesToPay(terms: BarrierTerms, { times, expiry }: Timeline): boolean {
  return last(times) === expiry && terms.vanilla.sign === -terms.side && touches(terms, terms.vanilla.strike);
}

function certainValue(terms: BarrierTerms, timeline: Timeline, quotes: Quotes): Dual | undefined {
  const { vanilla, knockIn, rebate, side } = terms;
  const { expiry, times } = timeline;
  const isTouched = hasTouched(terms, timeline, quotes);
  const atExpiry = (amount: Dual): Dual => amount.times(discount(quotes, expiry));
  if (isTouched && !knockIn) return timeline.past.some((price) => touches(terms, price)) ? ZERO : Dual.of(rebate);
  if (knockIn && !isTouched && times.length === 0) return atExpiry(Dual.of(rebate));
  if (!hasVariance(quotes, expiry)) {
    const touch = isTouched ? Dual.of(1) : discountAtTouch(terms, timeline, quotes);
    if (knockIn === (touch !== undefined)) return atExpiry(payoffAt(vanilla, forward(quotes, expiry)));
    return (touch ?? discount(quotes, expiry)).times(rebate);
  }
  const diesInTheMoney = !knockIn && touchesToPay(terms, timeline);
  const isOnlyAtExpiry = !timeline.isContinuous && times[0] === expiry && !isTouched;
  const wakesOutOfTheMoney =
    knockIn && isOnlyAtExpiry && vanilla.sign === side && side * (vanilla.strike - terms.level) >= 0;
  const neverPays =
    vanilla.cash === 0 || (vanilla.sign < 0 && vanilla.strike === 0) || diesInTheMoney || wakesOutOfTheMoney;
  return neverPays && (rebate === 0 || isTouched) ? ZERO : undefined;
}

/** The discount factor at the time that a path without volatility touches, if it does. */
function discountAtTouch(terms: BarrierTerms, { times, isContinuous }: Timeline, quotes: Quotes): Dual | undefined {
  const gap = (time: number): Dual => forward(quotes, time).over(terms.level).log();
  const step = times.findIndex((time) => forward(quotes, time).minus(terms.level).value * terms.side <= 0);
  if (step < 0) return undefined;
  const end = times[step];
  if (!isContinuous) return discount(quotes, end);
  // Between the curves' knots, both the log price and the interest are linear in time.
  const start = times[step - 1] ?? 0;
  const share = gap(start).over(gap(start).minus(gap(end)));
  const before = interest(quotes, start);
  return before.plus(interest(quotes, end).minus(before).times(share)).times(-1).exp();
}

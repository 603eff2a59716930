import { discount, forward, interest } from '../../market/quantities.js';
import { hasVariance, type Quotes } from '../../market/quotes.js';
import { Dual, ZERO } from '../../math/dual.js';
import { payoffAt } from '../../models/normal/black.js';
import type { Timeline } from '../common/timeline.js';
import { type BarrierTerms, hasTouched, touches, touchesToPay } from './terms.js';

/** A barrier option's price, if no chance is left in it. */
export function certainBarrier(terms: BarrierTerms, timeline: Timeline, quotes: Quotes): Dual | undefined {
  const isTouched = hasTouched(terms, timeline, quotes);
  if (isTouched && !terms.knockIn) return knockedOut(terms, timeline);
  const canNeverKnockIn = terms.knockIn && !isTouched && timeline.times.length === 0;
  if (canNeverKnockIn) return Dual.of(terms.rebate).times(discount(quotes, timeline.expiry));
  if (!hasVariance(quotes, timeline.expiry)) return alongForward(terms, timeline, quotes, isTouched);
  const still = { ...timeline, times: timeline.times.filter((time) => !hasVariance(quotes, time)) };
  const certainTouch = terms.knockIn ? undefined : discountAtTouch(terms, still, quotes);
  if (certainTouch) return certainTouch.times(terms.rebate);
  return (terms.rebate === 0 || isTouched) && optionNeverPays(terms, timeline, isTouched) ? ZERO : undefined;
}

/** A touch today pays the rebate now. An earlier one has paid it already. */
function knockedOut(terms: BarrierTerms, { past }: Timeline): Dual {
  return past.some((price) => touches(terms, price)) ? ZERO : Dual.of(terms.rebate);
}

/** With no volatility, the path is the forward. */
function alongForward(terms: BarrierTerms, timeline: Timeline, quotes: Quotes, isTouched: boolean): Dual {
  const atExpiry = discount(quotes, timeline.expiry);
  const touch = isTouched ? Dual.of(1) : discountAtTouch(terms, timeline, quotes);
  const isAlive = terms.knockIn === (touch !== undefined);
  if (isAlive) return payoffAt(terms.vanilla, forward(quotes, timeline.expiry)).times(atExpiry);
  return (touch ?? atExpiry).times(terms.rebate);
}

function optionNeverPays(terms: BarrierTerms, timeline: Timeline, isTouched: boolean): boolean {
  const { vanilla, knockIn, side, level } = terms;
  if (vanilla.cash === 0 || (vanilla.sign < 0 && vanilla.strike === 0)) return true;
  if (!knockIn) return touchesToPay(terms, timeline);
  if (terms.farLevel !== undefined) return false;
  // Watched at expiry alone, it may wake only where it is out of the money.
  const isOnlyAtExpiry = !timeline.isContinuous && timeline.times[0] === timeline.expiry && !isTouched;
  return isOnlyAtExpiry && vanilla.sign === side && side * (vanilla.strike - level) >= 0;
}

/** The discount factor at the time that a path without volatility touches, if it does. */
function discountAtTouch(terms: BarrierTerms, { times, isContinuous }: Timeline, quotes: Quotes): Dual | undefined {
  const step = times.findIndex((time) => touches(terms, forward(quotes, time).toResult().price));
  if (step < 0) return undefined;
  const isNear = touches({ ...terms, farLevel: undefined }, forward(quotes, times[step]).toResult().price);
  const gap = (time: number): Dual =>
    forward(quotes, time)
      .over((isNear ? undefined : terms.farLevel) ?? terms.level)
      .log();
  const end = times[step];
  if (!isContinuous) return discount(quotes, end);
  // Between the curves' knots, both the log price and the interest are linear in time.
  const start = times[step - 1] ?? 0;
  const share = gap(start).over(gap(start).minus(gap(end)));
  const before = interest(quotes, start);
  return before.plus(interest(quotes, end).minus(before).times(share)).times(-1).exp();
}

import { InputError } from '../../input/error.js';
import { Curve } from '../../market/curve.js';
import { discount, forward, spot } from '../../market/quantities.js';
import { eveOf, hasDividends, hasVariance, isFlat, knotsTo, type Quotes } from '../../market/quotes.js';
import { type Dual, ZERO } from '../../math/dual.js';
import { log } from '../../math/portable.js';
import type { Solver } from '../../methods/quadrature/solver.js';
import { payoffAt } from '../../models/normal/black.js';
import type { Vanilla } from '../../models/vanilla.js';
import { type Product, vanillaOf } from '../common/product.js';
import { stepTimes, type Timeline, timelineOf } from '../common/timeline.js';
import { vanillaValue } from '../common/vanilla-value.js';
import { ordinaryPrice } from '../common/watched-level.js';
import { boundarySolver } from './boundary.js';
import { bestDates, boundsSolver } from './bounds.js';
import { bermudanSolvers } from './claim.js';
import type { AmericanContract } from './contract.js';
import { limitSolver } from './limit.js';

export function americanProduct(contract: AmericanContract, quotes: Quotes): Product {
  const { expiry, exercise = 'continuous' } = contract;
  if (!(quotes.rate instanceof Curve && quotes.assets[0].volatility instanceof Curve)) {
    throw new InputError(
      'market',
      "must have flat or curved quotes for a contract of kind 'american', not Heston, CIR or a surface.",
    );
  }
  const vanilla = vanillaOf(contract);
  const timeline = timelineOf({ expiry, fixings: exercise }, quotes);
  const { isContinuous, includesToday } = timeline;
  const times = stepTimes(timeline, true);
  const european = (time: number): Dual => vanillaValue(vanilla, time, quotes);
  const [{ paidToday }] = quotes.assets;
  const now = includesToday && paidToday > 0 ? (solver: Solver): Solver => orBeforeToday(solver, vanilla) : undefined;
  return {
    times,
    // Exercise today breaks the pricing equation, as watching does.
    isWatched: includesToday,
    certain() {
      if (vanilla.sign < 0 && vanilla.strike === 0) return ZERO;
      if (hasVariance(quotes, expiry) && vanilla.strike > 0) return undefined;
      return hasVariance(quotes, expiry) && hasDividends(quotes)
        ? undefined
        : bestOf([...bestDates(vanilla, timeline, quotes).map(european), ...beforeDrops(vanilla, timeline, quotes)]);
    },
    shortcuts: () => ({
      formula: () =>
        !(includesToday && paidToday > 0) &&
        ((times.length === 1 && !includesToday) || isNeverEarly(vanilla, expiry, quotes))
          ? european(expiry)
          : undefined,
    }),
    solvers: () =>
      [
        ...(isContinuous && isFlat(quotes) ? [boundarySolver(vanilla, expiry)] : []),
        ...(isContinuous
          ? [limitSolver(vanilla, expiry, quotes)]
          : bermudanSolvers(vanilla, times, includesToday, quotes)),
        boundsSolver(vanilla, timeline),
      ].map((solver) => now?.(solver) ?? solver),
    spotScale: () => Math.sqrt(quotes.assets[0].volatility.variance(expiry)) / 2,
    ordinaryPrice: ordinaryPrice(contract, quotes),
  };
}

/** Exercise just before each dividend that falls on a date, where the path is the forward. */
function beforeDrops(vanilla: Vanilla, timeline: Timeline, quotes: Quotes): Dual[] {
  const [{ dividends, paidToday }] = quotes.assets;
  const dates = new Set(stepTimes(timeline, true));
  const later = dividends.filter(({ time }) => timeline.isContinuous || dates.has(time));
  return [
    ...(timeline.includesToday && paidToday > 0 ? [payoffAt(vanilla, spot(quotes).plus(paidToday))] : []),
    ...later.map((paid) => payoffAt(vanilla, forward(quotes, eveOf(paid))).times(discount(quotes, paid.time))),
  ];
}

/** A dividend of today leaves the choice of exercise before it. */
function orBeforeToday(solver: Solver, { sign, strike }: Vanilla): Solver {
  return function* (quotes, level, budget) {
    const [{ spot, paidToday }] = quotes.assets;
    const solution = yield* solver(quotes, level, budget);
    return (
      solution && {
        ...solution,
        logPrice: Math.max(solution.logPrice, log(Math.max(sign * (spot + paidToday - strike), 0))),
      }
    );
  };
}

function bestOf(values: Dual[]): Dual {
  return values.reduce((best, value) => (value.minus(best).value >= 0 ? value : best));
}

/** Waiting never loses if it earns the holder interest, and costs no yield. */
function isNeverEarly({ sign }: Vanilla, expiry: number, quotes: Quotes): boolean {
  const [{ dividendYield }] = quotes.assets;
  return knotsTo(quotes, expiry).every((end, k, knots) => {
    const [interest, income] = [quotes.rate, dividendYield].map(
      (curve) => curve.accrued(end) - curve.accrued(knots[k - 1] ?? 0),
    );
    // Exercise gains sign·(yield·price − rate·strike), for some price that is in the money.
    return sign > 0 ? income <= 0 && income <= interest : interest <= 0 && interest <= income;
  });
}

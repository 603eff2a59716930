import { discount, forward, variance } from '../../market/quantities.js';
import { hasVariance, isFlat, knotsTo, type Quotes } from '../../market/quotes.js';
import { type Dual, ZERO } from '../../math/dual.js';
import { black, type Vanilla } from '../../models/normal/black.js';
import { type Product, vanillaOf } from '../common/product.js';
import { stepTimes, timelineOf } from '../common/timeline.js';
import { ordinaryPrice } from '../common/watched-level.js';
import { boundarySolver } from './boundary.js';
import { bestDates, boundsSolver } from './bounds.js';
import { bermudanSolvers } from './claim.js';
import type { AmericanContract } from './contract.js';
import { limitSolver } from './limit.js';

export function americanProduct(contract: AmericanContract, quotes: Quotes): Product {
  const { expiry, exercise = 'continuous' } = contract;
  const vanilla = vanillaOf(contract);
  const timeline = timelineOf({ expiry, fixings: exercise }, quotes);
  const { isContinuous, includesToday } = timeline;
  const times = stepTimes(timeline, true);
  const european = (time: number): Dual =>
    black(vanilla, forward(quotes, time), variance(quotes, time)).times(discount(quotes, time));
  const hasDividends = quotes.assets[0].dividends.length > 0;
  return {
    times,
    // Exercise today breaks the pricing equation, as watching does.
    isWatched: includesToday,
    certain() {
      if (vanilla.sign < 0 && vanilla.strike === 0) return ZERO;
      if (hasVariance(quotes, expiry) && vanilla.strike > 0) return undefined;
      return bestOf(bestDates(vanilla, timeline, quotes).map(european));
    },
    shortcuts: () => ({
      formula: () =>
        (times.length === 1 && !includesToday) || isNeverEarly(vanilla, expiry, quotes) ? european(expiry) : undefined,
    }),
    solvers: () => [
      ...(isContinuous && isFlat(quotes) && !hasDividends ? [boundarySolver(vanilla, expiry)] : []),
      ...(isContinuous
        ? [limitSolver(vanilla, expiry, quotes)]
        : bermudanSolvers(vanilla, times, includesToday, quotes)),
      boundsSolver(vanilla, timeline),
    ],
    spotScale: () => Math.sqrt(quotes.assets[0].volatility.variance(expiry)) / 2,
    ordinaryPrice: ordinaryPrice(contract, quotes),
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

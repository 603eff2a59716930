import { discount } from '../../market/quantities.js';
import type { Quotes } from '../../market/quotes.js';
import { Dual } from '../../math/dual.js';
import type { Formulation, GuidedProblem, Region } from '../../methods/problem.js';
import { besideKnown, isRareBeside } from '../common/known-part.js';
import { vanillaValue } from '../common/vanilla-value.js';
import type { BarrierTerms } from './terms.js';

const NOTHING = { sign: 1, strike: 0, cash: 0 };

/**
 * In plus out is the vanilla. So where the barrier all but surely leaves a known amount, the option is
 * that amount, corrected on the rare side. `pose` states a barrier option as a problem.
 */
export function byParity(
  terms: BarrierTerms,
  expiry: number,
  quotes: Quotes,
  pose: (terms: BarrierTerms, market: Quotes) => GuidedProblem,
): Formulation | undefined {
  const { knockIn, rebate } = terms;
  const regionsOf = (part: BarrierTerms): Region[] => pose(part, quotes).regions();
  const option = { ...terms, rebate: 0 };
  const opposite = { ...option, knockIn: !knockIn };
  if (isRareBeside(regionsOf(opposite), regionsOf(option))) {
    return (market) => {
      const rebates: [number, GuidedProblem][] = rebate > 0 ? [[1, pose({ ...terms, vanilla: NOTHING }, market)]] : [];
      return besideKnown(vanillaValue(terms.vanilla, expiry, market), [[-1, pose(opposite, market)], ...rebates]);
    };
  }
  // A knock-in's rebate is itself a knock-out that pays cash.
  const lostRebate = { ...option, vanilla: { ...NOTHING, cash: rebate } };
  if (!knockIn || rebate === 0 || !isRareBeside(regionsOf(lostRebate), regionsOf({ ...lostRebate, knockIn: false })))
    return undefined;
  return (market) =>
    besideKnown(Dual.of(rebate).times(discount(market, expiry)), [
      [1, pose(option, market)],
      [-1, pose(lostRebate, market)],
    ]);
}

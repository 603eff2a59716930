import type { Quotes } from '../../market/quotes.js';
import { log } from '../../math/portable.js';
import { last } from '../../math/vector.js';
import type { Region } from '../../methods/problem.js';
import type { Law } from '../../models/law.js';
import { type BentPath, regionsOf, watchedDates } from '../common/bent-path.js';
import { vanillaOptimum } from '../common/exchange.js';
import type { Timeline } from '../common/timeline.js';
import { knownLevel, type LookbackTerms, lockedInAt } from './terms.js';

/** The extreme may fall on any date, or be the one that is already known. */
export function lookbackRegions(law: Law, terms: LookbackTerms, timeline: Timeline, quotes: Quotes): Region[] {
  const level = knownLevel(terms, timeline, quotes);
  const { sign, strike } = terms;
  const dates = watchedDates(law, timeline.times.length, log(quotes.assets[0].spot), timeline.isContinuous);
  const straightTo = (mean: number, variance: number): BentPath => {
    const { move, logMass } = vanillaOptimum({ sign, strike: level }, mean, variance);
    return { corners: [{ variance, move }], logMass };
  };
  if (strike !== undefined) {
    const rising = regionsOf(
      law,
      dates.map(({ mean, variance }) => straightTo(mean, variance)),
    );
    return [...rising, { shifts: new Float64Array(law.steps), logMass: log(lockedInAt(terms, level)) }];
  }
  const [finalMean, finalVariance] = [last(law.mean), last(law.variance)];
  const turning = dates.map(({ mean, variance }): BentPath => {
    // The payoff is the price on this date times an option on the return from there.
    const { move, logMass } = vanillaOptimum({ sign, strike: 1 }, finalMean - mean, finalVariance - variance);
    const corners = [
      { variance, move: variance },
      { variance: finalVariance, move: variance + move },
    ];
    return { corners, logMass: logMass + mean + variance / 2 };
  });
  return regionsOf(law, [straightTo(finalMean, finalVariance), ...turning]);
}

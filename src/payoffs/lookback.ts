import type { Problem, Region } from '../contracts/product.js';
import { stepTimes, type Timeline } from '../contracts/timeline.js';
import { type BentPath, regionsOf, watchedDates } from '../drift/bent-path.js';
import { vanillaOptimum } from '../drift/exchange.js';
import { call, single } from '../kernel/program.js';
import { logDiscount, type Quotes } from '../market/quotes.js';
import { log } from '../math/portable.js';
import { largest, last } from '../math/vector.js';
import { blackScholesLaw } from '../model/black-scholes.js';
import type { Law } from '../model/law.js';

export interface LookbackTerms {
  sign: number;
  /** 1 if the payoff is on the maximum, and −1 if on the minimum. */
  side: number;
  /** Undefined for a floating strike. */
  strike: number | undefined;
}

/** The extreme of what is already known, a fixed strike included. With nothing known, one that any price beats. */
export function knownLevel({ side, strike }: LookbackTerms, { past, includesToday }: Timeline, quotes: Quotes): number {
  const known = past.concat(includesToday ? quotes.assets[0].spot : [], strike ?? []);
  return known.length > 0 ? side * largest(known.map((price) => side * price)) : side > 0 ? 0 : 1e300;
}

/** With `integratesFirstStep`, Black's formula takes the place of the first step, which scales all later prices. */
export function lookbackProblem(
  terms: LookbackTerms,
  timeline: Timeline,
  quotes: Quotes,
  integratesFirstStep: boolean,
): Problem {
  const { side, strike } = terms;
  const whole = blackScholesLaw(quotes, stepTimes(timeline, strike === undefined));
  const withoutFirst = (values: Float64Array): Float64Array =>
    integratesFirstStep ? values.slice().fill(0, 0, 1) : values;
  const law = { ...whole, deviations: withoutFirst(whole.deviations) };
  const level = knownLevel(terms, timeline, quotes);
  const lockedIn = strike === undefined ? 0 : side * (level - strike);
  const logSpot = log(quotes.assets[0].spot);
  const variances = timeline.isContinuous
    ? single(law.deviations.map((deviation) => deviation * deviation))
    : undefined;
  return {
    law,
    regularity: 'kinks',
    isLocal: true,
    auxiliary: timeline.isContinuous ? 2 * law.steps : 0,
    legs(centre) {
      const reference = side * largest(centre.map((logPrice) => side * logPrice));
      const centres = Float64Array.from([logSpot, ...centre], (logPrice) => side * (logPrice - reference));
      const payoff = call(
        'lookbackPayoff',
        side,
        strike === undefined,
        level,
        lockedIn,
        reference,
        single(centres),
        timeline.times.length,
        variances,
        integratesFirstStep ? whole.deviations[0] : 0,
      );
      return [{ payoff, logFactor: logDiscount(quotes, timeline.expiry), coefficient: 1 }];
    },
    gradient: () => law.deviations,
    regions: () =>
      lookbackRegions(whole, terms, timeline, logSpot, level, lockedIn).map(({ shifts, logMass }) => ({
        shifts: withoutFirst(shifts),
        logMass,
      })),
  };
}

/** The extreme may fall on any date, or be the one that is already known. */
function lookbackRegions(
  law: Law,
  terms: LookbackTerms,
  timeline: Timeline,
  logSpot: number,
  level: number,
  lockedIn: number,
): Region[] {
  const { sign, strike } = terms;
  const dates = watchedDates(law, timeline.times.length, logSpot, timeline.isContinuous);
  const straightTo = (mean: number, variance: number): BentPath => {
    const { move, logMass } = vanillaOptimum({ sign, strike: level }, mean, variance);
    return { corners: [{ variance, move }], logMass };
  };
  if (strike !== undefined) {
    const rising = regionsOf(
      law,
      dates.map(({ mean, variance }) => straightTo(mean, variance)),
    );
    return [...rising, { shifts: new Float64Array(law.steps), logMass: log(lockedIn) }];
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

import { isFlat, type Quotes } from '../../market/quotes.js';
import type { Dual } from '../../math/dual.js';
import { once } from '../../math/once.js';
import { unit } from '../../math/vector.js';
import type { GuidedProblem } from '../../methods/problem.js';
import type { Conditioning, PathsOn, Shortcuts } from '../common/product.js';
import { stepTimes, type Timeline } from '../common/timeline.js';
import { vanillaValue } from '../common/vanilla-value.js';
import { continuousBarrier } from './formula.js';
import { byParity } from './parity.js';
import { BarrierPayoffs } from './payoffs.js';
import { type BarrierTerms, hasTouched, touchesToPay } from './terms.js';
import { twoTwist } from './two-twist.js';

/** In deviations. See `Shortcuts`. */
const DRIFTLESS_REACH = 2;
/** The twists aim for a touch at any time, so they need at least this many fixings, evenly spread. */
const DENSE_FIXINGS = 16;

export function barrierShortcuts(terms: BarrierTerms, timeline: Timeline, quotes: Quotes, pathsOn: PathsOn): Shortcuts {
  const { expiry } = timeline;
  const on = (market: Quotes, part = terms): BarrierPayoffs =>
    new BarrierPayoffs(part, timeline, pathsOn(market), market);
  const direction = once(() => unit(pathsOn(quotes).law.deviations));
  const pose =
    (isPreintegrated: boolean) =>
    (part: BarrierTerms, market: Quotes): GuidedProblem => {
      const along = isPreintegrated ? direction() : undefined;
      return along ? on(market, part).preintegrated(along) : on(market, part).guided();
    };
  const always: Shortcuts = {
    formula: () => barrierFormula(terms, timeline, quotes),
    rarePart: (isPreintegrated) => byParity(terms, expiry, quotes, pose(isPreintegrated)),
  };
  if (timeline.isContinuous) return always;
  const preintegration: Conditioning = { pose: () => (market) => pose(true)(terms, market) };
  const discrete = { ...always, driftlessReach: DRIFTLESS_REACH, conditionings: { preintegration } };
  if (!terms.knockIn) return discrete;
  return {
    ...discrete,
    conditionings: { preintegration, crossing: { pose: () => (market) => on(market).crossing() } },
    measures: {
      'two-twist': ({ conditioning }, markets) =>
        twoTwist(
          terms,
          markets.map((market) => on(market)),
          expiry,
          quotes,
          conditioning === 'crossing',
        ),
    },
    preferred: () =>
      suitsTwoTwists(terms, timeline, quotes)
        ? { sampler: 'sobol', drift: 'two-twist', conditioning: 'crossing' }
        : undefined,
  };
}

export function barrierFormula(
  terms: BarrierTerms,
  timeline: Timeline,
  quotes: Quotes,
  continuous = continuousBarrier,
): Dual | undefined {
  const paysOnlyPastBarrier = terms.knockIn && terms.rebate === 0 && touchesToPay(terms, timeline);
  const isVanilla = hasTouched(terms, timeline, quotes) || paysOnlyPastBarrier || timeline.times.length === 0;
  if (isVanilla) return vanillaValue(terms.vanilla, timeline.expiry, quotes);
  return timeline.isContinuous && isFlat(quotes) ? continuous(terms, timeline.expiry, quotes) : undefined;
}

/** The twists take no account of a rebate or a curve. */
function suitsTwoTwists({ rebate }: BarrierTerms, timeline: Timeline, quotes: Quotes): boolean {
  const longest = timeline.expiry / DENSE_FIXINGS;
  const isDense = stepTimes(timeline, true).every((time, step, times) => time - (times[step - 1] ?? 0) <= longest);
  return isDense && rebate === 0 && isFlat(quotes);
}

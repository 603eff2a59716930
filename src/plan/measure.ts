import { refuseMethod } from '../input/error.js';
import { refuseNamed } from '../input/named-methods.js';
import { exp } from '../math/portable.js';
import { dot, largest, plus, squaredDistance } from '../math/vector.js';
import { bestLogMass, cover, liesWithin, type Mixture } from '../methods/drift/mixture.js';
import { suFu } from '../methods/drift/su-fu.js';
import type { Problem, Region } from '../methods/problem.js';
import { centrePath } from '../models/law.js';
import type { Doubt } from '../run/plan.js';
import type { Method } from '../types/options.js';
import type { Warning } from '../types/results.js';
import type { Trade } from './trade.js';

const FIELD = 'options.method';
/**
 * After preintegration, a drift within this many deviations adds more noise in its weights than it
 * removes. For a sum it also displaces the tangent control.
 */
const SLIGHT_DRIFT = 1.5;
/** The exponential overflows a little beyond this. */
const LARGEST_LOG_PRICE = 600;
/**
 * A region within `logMass` e-folds of the best matters. Beyond `squaredDistance` d² from the drift, measuring it
 * takes `paths`·exp(`growth`·d²): between the d²/2 that finds it and the d² of its variance.
 */
const DOUBT = { logMass: 3, squaredDistance: 6, paths: 100, growth: 0.75 };

/** The drifts of a method, less any part along a direction that is integrated out. */
export function mixtureOf(
  { drift, conditioning }: Method,
  trade: Trade,
  problem: Problem,
  regions: () => Region[],
  seed: number,
): Mixture {
  if (drift === undefined || drift === 'two-twist') return [];
  const { integrated, law } = problem;
  const across = (shifts: Float64Array): Float64Array =>
    integrated ? plus(shifts, integrated, -dot(shifts, integrated)) : shifts;
  if (drift === 'optimal') {
    const candidates = regions().map(({ shifts, logMass }) => ({ shifts: across(shifts), logMass }));
    return liesWithin(candidates, conditioning === 'preintegration' ? SLIGHT_DRIFT : 0)
      ? []
      : cover(candidates, problem);
  }
  const shifts = givenShifts(drift, trade, seed);
  if (shifts.length !== law.mean.length) {
    refuseMethod(
      `the drift needs one number for each step and asset, ${law.mean.length} here, but has ${shifts.length}`,
    );
  }
  if (largest(centrePath(law, shifts).map(Math.abs)) > LARGEST_LOG_PRICE)
    refuseMethod('the drift takes the prices out of range');
  return [{ shifts: across(shifts), probability: 1 }];
}

function givenShifts(
  drift: 'strike' | 'guasoni-robertson' | 'su-fu' | readonly number[],
  trade: Trade,
  seed: number,
): Float64Array {
  if (typeof drift !== 'string') return Float64Array.from(drift);
  if (drift === 'su-fu') return Float64Array.from(suFu(trade, { seed }, FIELD).shifts);
  return trade.shortcuts.drifts?.[drift]?.(FIELD) ?? refuseNamed(drift);
}

/**
 * A drift at a distance d from a region that matters needs about exp(d²/2) paths to see it at all
 * (Chatterjee and Diaconis, 2018), and many more to measure it. No sample can reveal that it has not.
 */
export function doubtDrift(shifts: Float64Array, { integrated }: Problem, regions: Region[]): Doubt[] {
  const best = bestLogMass(regions);
  const distances = regions
    .filter(({ logMass }) => logMass > best - DOUBT.logMass)
    .map((region) => {
      const along = integrated ? dot(region.shifts, integrated) : 0;
      return squaredDistance(region.shifts, shifts) - along * along;
    });
  const farthest = largest(distances);
  const message = `The drift lies ${Math.sqrt(farthest).toFixed(1)} deviations from paths that matter, so these are missed and the price is likely too low. Try drift: 'optimal'.`;
  if (!(farthest > DOUBT.squaredDistance)) return [];
  return [
    { warning: { code: 'drift-misses-region', message }, belowPaths: DOUBT.paths * exp(DOUBT.growth * farthest) },
  ];
}

export const SEARCH_GAVE_UP: Warning = {
  code: 'too-many-regions',
  message:
    'The payoff pays in more separate regions than the search can follow, so the price may be too small in size. Try pricing it as a sum of simpler payoffs.',
};

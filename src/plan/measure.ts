import type { Problem, Region } from '../contracts/product.js';
import type { Trade } from '../contracts/trade.js';
import { guasoniRobertson } from '../drift/guasoni-robertson.js';
import { bestLogMass, cover, liesWithin, type Mixture } from '../drift/mixture.js';
import { strikeShifts } from '../drift/strike.js';
import { suFu } from '../drift/su-fu.js';
import { refuseMethod } from '../input/error.js';
import { log } from '../math/portable.js';
import { dot, largest, plus, squaredDistance } from '../math/vector.js';
import { centrePath } from '../model/law.js';
import type { Method, Warning } from '../types.js';

const FIELD = 'options.method';
/**
 * After preintegration, a drift within this many deviations adds more noise in its weights than it
 * removes. For a sum it also displaces the tangent control.
 */
const SLIGHT_DRIFT = 1.5;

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
    const candidates = regions().map((region) => ({ ...region, shifts: across(region.shifts) }));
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
  if (largest(centrePath(law, shifts).map(Math.abs)) > 600) refuseMethod('the drift takes the prices out of range');
  return [{ shifts: across(shifts), probability: 1 }];
}

function givenShifts(
  drift: 'strike' | 'guasoni-robertson' | 'su-fu' | readonly number[],
  trade: Trade,
  seed: number,
): Float64Array {
  if (drift === 'strike') return strikeShifts(trade, FIELD);
  if (drift === 'guasoni-robertson') return Float64Array.from(guasoniRobertson(trade, {}, FIELD).shifts);
  return Float64Array.from(drift === 'su-fu' ? suFu(trade, { seed }, FIELD).shifts : drift);
}

/**
 * A drift at a distance d from a region that matters needs about exp(d²/2) paths to see it at all
 * (Chatterjee and Diaconis, 2018), and many more to measure it. No sample can reveal that it has not.
 */
export function doubtDrift(
  shifts: Float64Array,
  { integrated }: Problem,
  regions: Region[],
): (paths: number) => Warning[] {
  const best = bestLogMass(regions);
  const distances = regions
    .filter(({ logMass }) => logMass > best - 3)
    .map((region) => {
      const along = integrated ? dot(region.shifts, integrated) : 0;
      return squaredDistance(region.shifts, shifts) - along * along;
    });
  const farthest = largest(distances);
  const message = `The drift lies ${Math.sqrt(farthest).toFixed(1)} deviations from paths that matter, so these are missed and the price is likely too low. Try drift: 'optimal'.`;
  return (paths) =>
    farthest > 6 && log(paths / 100) < 0.75 * farthest ? [{ code: 'drift-misses-region', message }] : [];
}

export const SEARCH_GAVE_UP: Warning = {
  code: 'too-many-regions',
  message:
    'The payoff pays in more separate regions than the search can follow, so the price may be too small in size. Try pricing it as a sum of simpler payoffs.',
};

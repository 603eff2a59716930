// Finds where a payoff pays from its values alone, so it may jump, be negative, or almost never pay.

import type { Kernel } from '../../kernel/kernel.js';
import { acquireKernel, releaseKernel } from '../../kernel/pool.js';
import { log, logSumExp } from '../../math/portable.js';
import { finish, type Steps } from '../../math/steps.js';
import { dot, norm, plus, squaredDistance } from '../../math/vector.js';
import { widestVariance } from '../../models/law.js';
import type { Problem, Region } from '../problem.js';
import { addedMoment, bestLogMass, COVERED } from './mixture.js';
import { PathProbe } from './path-probe.js';
import { Probe, type Sample } from './probe.js';
import { alongGradient } from './refine.js';
import { searchScales } from './scale-search.js';
import { temper } from './temper.js';

/** A centre of paying paths, with the log of the price that lies around it. */
interface Peak {
  centre: Float64Array;
  logMass: number;
  /** The effective share of its last sample. */
  efficiency: number;
}

/** Paths are drawn with their deviations widened by these. The last three are for when nothing has paid yet. */
const SPREADS = [1, 2, 3.5, 6, 12, 25, 50];
const ALWAYS_SPREADS = 4;
/** A peak accounts for a path whose weighted payoff is less than e³ times the peak's mass. */
const ACCOUNTED = 3;
const MOST_FRUITLESS_CLIMBS = 6;
/** So many paying paths are enough to start from, and so many among the plain ones show that no drift is needed. */
const ENOUGH_STARTS = 8;
const OFTEN_PAID = 32;
/** A peak this many e-folds below the best is no reason to search on. */
const LIGHT_PEAK = 12;
/** A climb narrows by this each step, and ends after so many that gain less than this in log mass. */
const CLIMB = { narrowing: 0.8, mostSteps: 60, mostStalls: 3, gain: 0.3 };
/** Drifts serve if there are no more than so many, and this share of the best one's paths counts. */
const SERVING = { peaks: 3, efficiency: 0.08 };
/** Every normal of a path passes through JavaScript in the further searches, so they are for paths of at most so many. */
const MOST_ROWS = 4096;

/** A problem's own regions, or else those that a search finds. */
export function payingRegions(problem: Problem, seed: number): Region[] {
  return problem.regions?.() ?? finish(searchRegions(problem, seed));
}

/**
 * Widened paths find payments, however rare. The likeliest that no peak accounts for is the start of a
 * climb to a new peak, until none is left or the climbs stop finding anything of weight.
 */
export function* searchRegions(problem: Problem, seed: number): Steps<Region[]> {
  if (widestVariance(problem.law) === 0) return [];
  const kernel = acquireKernel();
  try {
    const probe = new Probe(kernel, problem, seed);
    const { starts, plainlyPaid } = yield* explore(probe, Math.max(512, 32 * problem.law.assets));
    const peaks: Peak[] = [];
    const mostPeaks = 24 + 4 * problem.law.assets;
    let fruitless = 0;
    for (const start of starts) {
      if (fruitless === MOST_FRUITLESS_CLIMBS || peaks.length === mostPeaks) break;
      if (isAccountedFor(start, peaks)) continue;
      const peak = yield* climb(probe, start, peaks);
      fruitless = peak && addsWeight(peak, peaks) ? 0 : fruitless + 1;
      if (peak) peaks.push(fruitless === 0 ? yield* polish(probe, peak, peaks) : peak);
    }
    const hasOthers = peaks.length === mostPeaks && fruitless < 2;
    // Plain paths reach every region of a payoff that pays often.
    if (hasOthers && plainlyPaid > OFTEN_PAID) return [];
    const regions = peaks.map(({ centre, logMass }) => ({ shifts: probe.shifts(centre), logMass, hasOthers }));
    return problem.law.mean.length > MOST_ROWS
      ? regions
      : yield* improved(regions, peaks, kernel, problem, probe.ends, seed);
  } finally {
    releaseKernel(kernel);
  }
}

/** Scales the steps where drifts do not serve, and shapes a lone drift by the gradient. */
function* improved(
  regions: Region[],
  peaks: Peak[],
  kernel: Kernel,
  problem: Problem,
  ends: number[],
  seed: number,
): Steps<Region[]> {
  const best = peaks.findIndex(({ logMass }) => logMass === bestLogMass(peaks));
  const weighty = peaks.filter(({ logMass }) => logMass > bestLogMass(peaks) - LIGHT_PEAK / 2).length;
  const efficiency = (peaks[best]?.efficiency ?? 0) / Math.max(weighty - SERVING.peaks, 1);
  if (efficiency < SERVING.efficiency && problem.mayScale) {
    const scaledRegion = yield* searchScales(new PathProbe(kernel, problem), ends, regions[best]?.shifts, seed);
    const findsMore = scaledRegion && scaledRegion.logMass > logSumExp(peaks.map(({ logMass }) => logMass)) + 1;
    if (scaledRegion && (findsMore || scaledRegion.efficiency > 2 * efficiency)) {
      const isCovered = scaledRegion.efficiency > SERVING.efficiency / 4;
      return [scaledRegion, ...regions.map((region) => ({ ...region, hasOthers: region.hasOthers && !isCovered }))];
    }
  }
  if (weighty === 1 && problem.regularity !== 'jumps' && problem.isNormal && norm(regions[best].shifts) > 0) {
    regions[best].shifts = yield* alongGradient(new PathProbe(kernel, problem), regions[best].shifts);
  }
  return regions;
}

type Start = Sample & { spread: number };

function* explore(probe: Probe, count: number): Steps<{ starts: Start[]; plainlyPaid: number }> {
  const starts: Start[] = [];
  const origin = new Float64Array(probe.dimension);
  for (const [k, spread] of SPREADS.entries()) {
    if (k >= ALWAYS_SPREADS && starts.length >= ENOUGH_STARTS) break;
    const paying = yield* probe.paying(origin, spread, k > 0 && starts.length === 0 ? 4 * count : count);
    starts.push(...paying.map((sample) => ({ ...sample, spread })));
  }
  const height = ({ logPayoff, point }: Start): number => logPayoff - dot(point, point) / 2;
  return {
    starts: starts.sort((a, b) => height(b) - height(a)),
    plainlyPaid: starts.filter(({ spread }) => spread === 1).length,
  };
}

/** ln(payoff·likelihood ratio), for a path that was drawn around `centre`. */
function logWeighted({ point, logPayoff }: Sample, centre: Float64Array): number {
  return logPayoff - dot(centre, point) + dot(centre, centre) / 2;
}

function isAccountedFor(sample: Sample, peaks: Peak[]): boolean {
  return peaks.some(({ centre, logMass }) => logWeighted(sample, centre) < logMass + ACCOUNTED);
}

/** Whether the other peaks' drifts would leave this one a real share of the second moment. See `cover`. */
function addsWeight({ centre, logMass }: Peak, peaks: Peak[]): boolean {
  const deficit = logMass - bestLogMass(peaks);
  return (
    deficit > -LIGHT_PEAK && peaks.every((peak) => addedMoment(deficit, squaredDistance(centre, peak.centre)) > COVERED)
  );
}

function* climb(probe: Probe, start: Start, peaks: Peak[]): Steps<Peak | undefined> {
  const count = Math.max(64, 4 * probe.dimension);
  let peak: Peak | undefined;
  let centre = start.point;
  let spread = Math.max(start.spread / 2, 1);
  for (let step = 0, stalled = 0, best = -Infinity; step < CLIMB.mostSteps && stalled < CLIMB.mostStalls; step++) {
    const next = yield* crossEntropyStep(probe, centre, spread, count, peaks);
    if (spread === 1) {
      stalled = next && next.logMass > best + CLIMB.gain ? 0 : stalled + 1;
      best = Math.max(best, next?.logMass ?? best);
      peak = next ?? peak;
    }
    centre = next?.centre ?? centre;
    spread = Math.max(CLIMB.narrowing * spread, 1);
  }
  return peak;
}

function* polish(probe: Probe, rough: Peak, peaks: Peak[]): Steps<Peak> {
  const count = Math.max(512, 16 * probe.dimension);
  let peak = rough;
  for (let step = 0; step < 3; step++) peak = (yield* crossEntropyStep(probe, peak.centre, 1, count, peaks)) ?? peak;
  // A centre within its own noise of the origin is no drift at all.
  const isNoise = dot(peak.centre, peak.centre) < (6 * (probe.dimension + 4)) / count;
  return isNoise ? { ...peak, centre: new Float64Array(probe.dimension) } : peak;
}

/**
 * One step of the cross-entropy method: to the weighted mean of the paths that pay, leaving out those
 * of other peaks. The weights are tempered until enough paths share them to average the noise away.
 */
function* crossEntropyStep(
  probe: Probe,
  centre: Float64Array,
  spread: number,
  count: number,
  peaks: Peak[],
): Steps<Peak | undefined> {
  const samples = (yield* probe.paying(centre, spread, count)).filter((sample) => !isAccountedFor(sample, peaks));
  if (samples.length === 0) return undefined;
  const logs = Float64Array.from(samples, (sample) => logWeighted(sample, centre));
  const { weights, effective } = temper(logs);
  const origin: Float64Array = new Float64Array(centre.length);
  return {
    centre: samples.reduce((mean, { point }, k) => plus(mean, point, weights[k]), origin),
    logMass: logSumExp(logs) - log(count),
    efficiency: effective / count,
  };
}

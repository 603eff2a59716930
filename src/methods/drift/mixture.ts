import { exp, log } from '../../math/portable.js';
import { dot, largest, norm, plus, scaled, squaredDistance, sum } from '../../math/vector.js';
import { regionCount } from '../../models/law.js';
import type { Problem, Region } from '../problem.js';

/** Drifts to draw from, the likeliest first. None is no change of measure. */
export type Mixture = { shifts: Float64Array; probability: number; scales?: Float64Array }[];

/** A region this many e-folds below the best adds less than rounding does. */
export const NEGLIGIBLE_LOG_MASS = 18;
/** A drift covers a region whose `addedMoment` is no more than this. */
export const COVERED = 2;

/**
 * In one step, nets are so accurate that a region which few paths reach can outweigh the error while
 * still unseen. Beyond this squared distance from a drift, it counts as this much riskier.
 */
const SELDOM_SEEN = 4;
const HIDDEN_RISK = 7;

/** About √2π: a region's mass is its height over 1 + this·distance. */
const MILLS_SLOPE = 2.5;
/** Each drift costs a product for each step. */
const MOST_DRIFTS = 16;

/** Beside scaled steps: the shares of plain paths, which bound the weights, and of drifts within so many e-folds. */
const BESIDE_SCALED = { plain: 0.1, drifts: 0.25, logMass: 8 };

export function bestLogMass(regions: readonly { logMass: number }[]): number {
  return largest(regions.map(({ logMass }) => logMass));
}

/** The log of what a region adds to the second moment: up to mass²·exp(distance²), this far from the drift. */
export function addedMoment(relativeLogMass: number, squaredDistance: number): number {
  return 2 * relativeLogMass + squaredDistance;
}

/** Whether no region adds more variance, without a drift, than the best one would at this distance. */
export function liesWithin(regions: Region[], distance: number): boolean {
  const best = bestLogMass(regions);
  return regions.every(
    ({ shifts, logMass, scales }) =>
      !scales &&
      !(logMass > best - NEGLIGIBLE_LOG_MASS && addedMoment(logMass - best, dot(shifts, shifts)) > distance * distance),
  );
}

/** A few drifts that together reach every region. The region that adds most variance gets the next one. */
export function cover(peaks: Region[], problem: Problem): Mixture {
  const scaledPeak = peaks.find(({ scales }) => scales);
  if (!scaledPeak?.scales) return coverByDrifts(peaks, problem);
  const { shifts, scales, logMass } = scaledPeak;
  const others = coverByDrifts(
    peaks.filter((peak) => !peak.scales && peak.logMass > logMass - BESIDE_SCALED.logMass),
    problem,
  );
  const share = others.length > 0 ? BESIDE_SCALED.drifts : 0;
  return [
    { shifts, scales, probability: 1 - share - BESIDE_SCALED.plain },
    ...others.map((drift) => ({ ...drift, probability: share * drift.probability })),
    { shifts: scaled(shifts, 0), probability: BESIDE_SCALED.plain },
  ];
}

function coverByDrifts(peaks: Region[], { law, regions: isWorkedOut }: Problem): Mixture {
  // A search measures masses. The others give heights, which overstate a far region by Mills' ratio.
  const candidates = peaks.map(({ shifts, logMass }) => ({
    shifts,
    logMass: isWorkedOut ? logMass - log(1 + MILLS_SLOPE * norm(shifts)) : logMass,
  }));
  // A search has bounded its regions already.
  const most = isWorkedOut ? Math.max(regionCount(law, MOST_DRIFTS), 2 * law.assets) : candidates.length;
  const best = bestLogMass(candidates);
  const regions = candidates.filter(({ logMass }) => logMass > best - NEGLIGIBLE_LOG_MASS);
  const nearest = regions.map(() => ({ drift: 0, distance: Infinity }));
  let count = 0;
  for (let next = regions.findIndex(({ logMass }) => logMass === best); next >= 0 && count < most; count++) {
    const risks = regions.map(({ shifts, logMass }, k) => {
      const distance = squaredDistance(shifts, regions[next].shifts);
      if (distance < nearest[k].distance) nearest[k] = { drift: count, distance };
      const isHidden = law.steps === 1 && nearest[k].distance > SELDOM_SEEN;
      return addedMoment(logMass - best, nearest[k].distance) + (isHidden ? HIDDEN_RISK : 0);
    });
    next = largest(risks) > COVERED ? risks.indexOf(largest(risks)) : -1;
  }
  const drifts = Array.from({ length: count }, (_, drift) =>
    centreOfMass(
      regions.filter((_, k) => nearest[k].drift === drift),
      best,
    ),
  );
  // The square root gives a light region more than its share, which costs little and bounds its weights.
  const total = sum(drifts.map(({ mass }) => Math.sqrt(mass)));
  return drifts
    .map(({ shifts, mass }) => ({ shifts, probability: Math.sqrt(mass) / total }))
    .sort((a, b) => b.probability - a.probability);
}

function centreOfMass(regions: Region[], logUnit: number): { shifts: Float64Array; mass: number } {
  const masses = regions.map(({ logMass }) => exp(logMass - logUnit));
  const mass = sum(masses);
  const origin = scaled(regions[0].shifts, 0);
  return { mass, shifts: regions.reduce((centre, { shifts }, k) => plus(centre, shifts, masses[k] / mass), origin) };
}

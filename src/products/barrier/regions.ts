import { log } from '../../math/portable.js';
import { last } from '../../math/vector.js';
import type { Region } from '../../methods/problem.js';
import type { Law } from '../../models/law.js';
import type { Vanilla } from '../../models/vanilla.js';
import { type BentPath, type Corner, type PathDate, regionsOf } from '../common/bent-path.js';
import { logPayoff, vanillaOptimum } from '../common/exchange.js';
import type { BarrierTerms } from './terms.js';

/** Parity, the choice of a method and the greeks all ask for the same regions. A law belongs to one trade. */
const found = new WeakMap<Law, Map<string, Region[]>>();

export function barrierRegions(
  law: Law,
  terms: BarrierTerms,
  dates: () => readonly PathDate[],
  isTouched: boolean,
): Region[] {
  const { vanilla, knockIn, rebate } = terms;
  const key = [vanilla.sign, vanilla.strike, vanilla.cash, knockIn, rebate].join();
  const known = found.get(law) ?? new Map<string, Region[]>();
  const regions = known.get(key) ?? findRegions(law, terms, dates(), isTouched);
  found.set(law, known.set(key, regions));
  return regions;
}

/** A touch at each date is a way of its own to pay, and surviving is another. */
function findRegions(law: Law, terms: BarrierTerms, dates: readonly PathDate[], isTouched: boolean): Region[] {
  const rebate: Vanilla = { sign: 1, strike: 0, cash: terms.rebate };
  const [onTouch, onSurvival] = terms.knockIn ? [terms.vanilla, rebate] : [rebate, terms.vanilla];
  const final = { mean: last(law.mean), variance: last(law.variance) };
  // The barrier, as a move from the mean at each date.
  const wall = dates.map(({ mean, variance }) => ({ variance, move: log(terms.level) - mean }));
  if (isTouched) return regionsOf(law, [onward(onTouch, final, [])]);
  const touching = onTouch.cash === 0 ? [] : touchingPaths(onTouch, terms.side, wall, final);
  const surviving = onSurvival.cash === 0 ? [] : [survivingPath(onSurvival, terms.side, wall, final)];
  return [...regionsOf(law, touching), ...regionsOf(law, surviving)];
}

const TODAY: Corner = { variance: 0, move: 0 };

/** The best way on to expiry from the last of these corners, whatever the barrier. */
function onward(vanilla: Vanilla, final: PathDate, corners: Corner[]): BentPath {
  const from = corners.at(-1) ?? TODAY;
  const { move, logMass } = vanillaOptimum(vanilla, final.mean + from.move, final.variance - from.variance);
  return {
    corners: [...corners, { variance: final.variance, move: from.move + move }],
    logMass: logMass - energy(corners),
  };
}

function energy(corners: Corner[]): number {
  return corners.reduce((total, { variance, move }, k) => {
    const from = corners[k - 1] ?? TODAY;
    return move === from.move
      ? total
      : total + ((move - from.move) * (move - from.move)) / (2 * (variance - from.variance));
  }, 0);
}

function touchingPaths(vanilla: Vanilla, side: number, wall: Corner[], final: PathDate): BentPath[] {
  const straight = onward(vanilla, final, []);
  const slope = straight.corners[0].move / final.variance;
  if (wall.some(({ variance, move }) => side * (slope * variance - move) <= 0)) return [straight];
  return wall.map((corner) => onward(vanilla, final, [corner]));
}

/** A string from today to the best final price, pulled taut over the barrier. */
function survivingPath(vanilla: Vanilla, side: number, wall: Corner[], final: PathDate): BentPath {
  const corners: Corner[] = [];
  for (;;) {
    const from = corners.at(-1) ?? TODAY;
    const free = onward(vanilla, final, corners);
    const slopeTo = ({ variance, move }: Corner): number => (side * (move - from.move)) / (variance - from.variance);
    let steepest: Corner | undefined;
    for (const corner of wall) {
      if (corner.variance <= from.variance) continue;
      if (slopeTo(corner) >= slopeTo(steepest ?? free.corners[corners.length]) - 1e-12) steepest = corner;
    }
    if (!steepest) return free;
    corners.push(steepest);
    if (steepest.variance >= final.variance) {
      return { corners, logMass: logPayoff(vanilla, final.mean + steepest.move) - energy(corners) };
    }
  }
}

import { add, scale } from '../math/double';
import { Doubles, get, Integers, loadVector, set, storeVector } from '../memory/buffers';
import { Leg } from './leg';
import { Share } from './share';

/** A linear combination of legs, on a share of the paths. */
export class Combination {
  constructor(
    public share: Share,
    private count: i32,
    private legs: Integers,
    private coefficients: Doubles,
  ) {}

  logScale(legs: Leg[]): f64 {
    let logScale: f64 = -Infinity;
    for (let k = 0; k < this.count; k++) logScale = Math.max(logScale, legs[get<i32>(this.legs, k)].logScale);
    return logScale;
  }

  /** Adds `weight` times its value on each path to `terms`, in units of e^logScale. */
  addTo(terms: usize, legs: Leg[], logScale: f64, weight: f64): void {
    const paths = this.share.count;
    const after = get<f64>(terms, paths);
    for (let k = 0; k < this.count; k++) {
      const leg = legs[get<i32>(this.legs, k)];
      const factor = weight * get<f64>(this.coefficients, k) * Math.exp(leg.logScale - logScale);
      const values = leg.values + 8 * this.share.from;
      for (let pair = 0; 2 * pair < paths; pair++) {
        storeVector(terms, pair, add(loadVector(terms, pair), scale(loadVector(values, pair), factor)));
      }
    }
    // An odd count spills into one more lane.
    set<f64>(terms, paths, after);
  }
}

import { add, entry, mul, splat, sub } from '../math/single';
import { Doubles, get, loadVector, Singles, SinglesOrNone, storeVector, Words } from '../memory/buffers';
import { rowOf } from './dot';
import { Mixture } from './mixture';

/**
 * A mixture of normal laws, each with its own mean and deviation for every normal. Unlike `Mixture`, it moves the
 * normals themselves, and so suits any model.
 */
export class ScaledMixture extends Mixture {
  /** Each table has a row for each law. Its level is ln probability − Σ ln deviation. */
  constructor(
    count: i32,
    means: Singles,
    private deviations: SinglesOrNone,
    private inverses: SinglesOrNone,
    levels: Doubles,
    thresholds: Words,
  ) {
    super(count, means, means, levels, thresholds);
  }

  protected move(normals: usize, choices: usize, rows: i32): void {
    if (this.deviations) {
      const a = this.pick(this.deviations, choices, 0, rows);
      const b = this.pick(this.deviations, choices, 1, rows);
      const c = this.pick(this.deviations, choices, 2, rows);
      const d = this.pick(this.deviations, choices, 3, rows);
      for (let i = 0; i < rows; i++) {
        const deviation = f32x4(get<f32>(a, i), get<f32>(b, i), get<f32>(c, i), get<f32>(d, i));
        storeVector(normals, i, mul(loadVector(normals, i), deviation));
      }
    }
    if (this.count > 1) super.move(normals, choices, rows);
    else for (let i = 0; i < rows; i++) storeVector(normals, i, add(loadVector(normals, i), entry(this.drifts, i)));
  }

  /** With no deviations, the level also has −|mean|²/2. */
  protected product(j: i32, normals: usize, rows: i32): v128 {
    if (!this.deviations) return super.product(j, normals, rows);
    const means = rowOf(this.drifts, j, rows);
    const inverses = rowOf(this.inverses, j, rows);
    let sum = splat(0);
    for (let i = 0; i < rows; i++) {
      const normal = loadVector(normals, i);
      const own = mul(sub(normal, entry(means, i)), entry(inverses, i));
      sum = add(sum, mul(sub(normal, own), add(normal, own)));
    }
    return mul(sum, splat(0.5));
  }
}

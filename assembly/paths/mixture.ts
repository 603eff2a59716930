import { add, entry, max, splat, sub, widen } from '../math/double';
import { exp } from '../math/exp';
import { log } from '../math/log';
import { allocateVectors, Doubles, get, loadVector, Singles, storeVector, vectorAt, Words } from '../memory/buffers';
import { Block, pairAt } from './block';
import { dot, rowOf } from './dot';
import { Measure } from './measure';

/**
 * One drift, or a mixture of drifts μⱼ with probabilities pⱼ. The first drift is part of the plan's
 * centre path, so the normals y are relative to it, and a path's weight is 1/Σ exp(μⱼ·y + levelⱼ)
 * with levelⱼ = ln pⱼ + μⱼ·μ₀ − |μⱼ|²/2.
 */
export class Mixture extends Measure {
  private products: usize;

  constructor(
    protected count: i32,
    /** A row for each drift: μⱼ, and μⱼ − μ₀. */
    protected drifts: Singles,
    private offsets: Singles,
    private levels: Doubles,
    /** The uniform from which each drift after the first is picked. */
    private thresholds: Words,
  ) {
    super();
    this.needsChoices = count > 1;
    this.products = allocateVectors(count);
  }

  apply(block: Block, logWeights: usize): void {
    const rows = block.drivers;
    for (let group = 0; group < block.groups; group++) {
      const normals = block.normalsOf(group);
      this.move(normals, vectorAt(block.choices, group), rows);
      for (let j = 0; j < this.count; j++) {
        storeVector(this.products, j, this.product(j, normals, rows));
      }
      storeVector(logWeights, 2 * group, f64x2.neg(this.logDensity(0)));
      storeVector(logWeights, 2 * group + 1, f64x2.neg(this.logDensity(1)));
    }
  }

  protected product(j: i32, normals: usize, rows: i32): v128 {
    return dot(rowOf(this.drifts, j, rows), normals, rows);
  }

  protected move(normals: usize, choices: usize, rows: i32): void {
    if (this.count === 1) return;
    const a = this.pick(this.offsets, choices, 0, rows);
    const b = this.pick(this.offsets, choices, 1, rows);
    const c = this.pick(this.offsets, choices, 2, rows);
    const d = this.pick(this.offsets, choices, 3, rows);
    for (let i = 0; i < rows; i++) {
      const offset = f32x4(get<f32>(a, i), get<f32>(b, i), get<f32>(c, i), get<f32>(d, i));
      storeVector(normals, i, f32x4.add(loadVector(normals, i), offset));
    }
  }

  /** The row of a table that one lane has drawn. */
  protected pick(table: usize, choices: usize, lane: i32, rows: i32): usize {
    const uniform = get<u32>(choices, lane);
    let chosen = 0;
    for (let j = 1; j < this.count; j++) chosen += <i32>(uniform >= get<u32>(this.thresholds, j - 1));
    return rowOf(table, chosen, rows);
  }

  private logDensity(half: i32): v128 {
    let largest = this.exponent(0, half);
    if (this.count === 1) return largest;
    for (let j = 1; j < this.count; j++) largest = max(largest, this.exponent(j, half));
    let sum = splat(0);
    for (let j = 0; j < this.count; j++) sum = add(sum, exp(sub(this.exponent(j, half), largest)));
    return add(largest, log(sum));
  }

  private exponent(j: i32, half: i32): v128 {
    return add(widen(pairAt(vectorAt(this.products, j), half)), entry(this.levels, j));
  }
}

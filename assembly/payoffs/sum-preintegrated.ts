import { add, choose, div, entry, halfSquare, isPositive, max, min, mul, scale, splat, sub, widen } from '../math/double';
import { exp } from '../math/exp';
import { log } from '../math/log';
import { scaledTail } from '../math/scaled-tail';
import { allocateVectors, get, loadVector, storeVector, vectorAt } from '../memory';
import { Block, pairAt } from '../paths/block';
import { gatherTerms } from './gather-terms';
import { Payoff, Shape } from './payoff';

const TINY: f64 = 1e-300;
// Newton's method squares its error, so the root after a step this small is exact to rounding.
const LAST_STEP: f64 = 1e-7;

/**
 * A sum of lognormals with one normal ξ integrated out. Given the rest of the path, the amount in
 * the money is offset + Σ termₖ·exp(loadingₖ·(ξ − origin)), which is positive beyond one root.
 * Values come multiplied by exp(origin²/2), so that a far tail stays in range.
 */
export class PreintegratedSum extends Payoff {
  private moves: usize;
  private terms: usize;
  private termsAtRoot: usize;

  constructor(
    private count: i32,
    /** How many terms, from the first, are positive. */
    private positive: i32,
    /** See `gatherTerms`. */
    private weights: usize,
    private rows: usize,
    /** f64 for each term: its value without noise, and its loading. */
    private centres: usize,
    private loadings: usize,
    /** f64 for each term and then the offset: its expectation over all ξ, for each unit of it. */
    private wholes: usize,
    /** The tangent control is Σ slopeₖ·termₖ − controlMean. */
    private slopes: usize,
    private controlMean: f64,
    private offset: f64,
    private origin: f64,
    /** How far from the origin the root is sought. */
    private reach: f64,
    private shape: Shape,
  ) {
    super();
    this.moves = allocateVectors(count);
    this.terms = allocateVectors(count);
    this.termsAtRoot = allocateVectors(count);
  }

  evaluate(block: Block, values: usize, _logs: usize): void {
    for (let group = 0; group < block.groups; group++) {
      gatherTerms(block, group, this.weights, this.rows, this.count, this.moves);
      for (let half = 0; half < 2; half++) {
        let control = splat(-this.controlMean);
        for (let k = 0; k < this.count; k++) {
          const term = add(entry(this.centres, k), widen(pairAt(vectorAt(this.moves, k), half)));
          storeVector(this.terms, k, term);
          storeVector(this.termsAtRoot, k, term);
          control = add(control, mul(entry(this.slopes, k), term));
        }
        storeVector(values, 2 * group + half, sub(this.integral(this.findRoot()), control));
      }
    }
  }

  /** Newton's method on ln(gains/losses), which is nearly linear, kept inside a bracket. */
  private findRoot(): v128 {
    let low = splat(-this.reach);
    let high = splat(this.reach);
    let root = splat(0);
    for (let iteration = 0; iteration < 60; iteration++) {
      const step = this.newtonStep();
      const tooLow = isPositive(step);
      low = choose(tooLow, root, low);
      high = choose(tooLow, high, root);
      let next = min(max(add(root, step), low), high);
      const settled = f64x2.lt(f64x2.abs(sub(next, root)), splat(LAST_STEP));
      if (i64x2.all_true(settled)) return this.shape === Shape.Digital ? next : root;
      if (iteration >= 8) next = choose(settled, next, scale(add(low, high), 0.5));
      root = next;
      for (let k = 0; k < this.count; k++) {
        storeVector(this.termsAtRoot, k, mul(loadVector(this.terms, k), exp(mul(entry(this.loadings, k), root))));
      }
    }
    return root;
  }

  private newtonStep(): v128 {
    let gains = splat(Math.max(this.offset, 0));
    let losses = splat(Math.max(-this.offset, 0));
    let gainSlope = splat(0);
    let lossSlope = splat(0);
    for (let k = 0; k < this.positive; k++) {
      gains = add(gains, loadVector(this.termsAtRoot, k));
      gainSlope = add(gainSlope, mul(loadVector(this.termsAtRoot, k), entry(this.loadings, k)));
    }
    for (let k = this.positive; k < this.count; k++) {
      losses = sub(losses, loadVector(this.termsAtRoot, k));
      lossSlope = sub(lossSlope, mul(loadVector(this.termsAtRoot, k), entry(this.loadings, k)));
    }
    gains = max(gains, splat(TINY));
    losses = max(losses, splat(TINY));
    const slope = max(sub(div(gainSlope, gains), div(lossSlope, losses)), splat(1e-100));
    return div(log(min(max(div(losses, gains), splat(TINY)), splat(1 / TINY))), slope);
  }

  /** offset·Φ(−ξ*) + Σ termₖ·wholeₖ·Φ(loadingₖ − ξ*), with the tails' common factor taken out. */
  private integral(root: v128): v128 {
    const edge = add(root, splat(this.origin));
    const density = exp(min(f64x2.neg(add(scale(root, this.origin), halfSquare(root))), splat(600)));
    const probability = beyond(edge, density, entry(this.wholes, this.count));
    if (this.shape === Shape.Digital) return probability;
    let sum = scale(probability, this.offset);
    for (let k = 0; k < this.count; k++) {
      const atRoot = mul(loadVector(this.termsAtRoot, k), density);
      const overAll = scale(loadVector(this.terms, k), get<f64>(this.wholes, k));
      sum = add(sum, beyond(sub(edge, entry(this.loadings, k)), atRoot, overAll));
    }
    return sum;
  }
}

/** whole·Φ(−x), given density = whole·exp(−x²/2). Only for x < 0 must `whole` be in range. */
function beyond(x: v128, density: v128, whole: v128): v128 {
  const tail = mul(density, scaledTail(f64x2.abs(x)));
  return choose(isPositive(x), tail, sub(whole, tail));
}

export function preintegratedSum(
  count: i32,
  positive: i32,
  weights: usize,
  rows: usize,
  centres: usize,
  loadings: usize,
  wholes: usize,
  slopes: usize,
  controlMean: f64,
  offset: f64,
  origin: f64,
  reach: f64,
  shape: Shape,
): Payoff {
  return new PreintegratedSum(count, positive, weights, rows, centres, loadings, wholes, slopes, controlMean, offset, origin, reach, shape);
}

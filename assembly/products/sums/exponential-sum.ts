import { add, choose, div, entry, isPositive, max, min, mul, scale, splat, sub } from '../../math/double';
import { exp } from '../../math/exp';
import { log } from '../../math/log';
import { allocateVectors, Doubles, get, loadVector, set, storeVector, vectorAt } from '../../memory/buffers';

const TINY: f64 = 1e-300;

// A pair's search, as vectors: its point, its bracket, and the step that it would take next.
enum Search {
  Point,
  Low,
  High,
  Step,
  Count,
}

/** offset + Σ termₖ·exp(loadingₖ·δ) for each pair of a block. It changes sign once, upward. */
export class ExponentialSum {
  private terms: usize = 0;
  private grownTerms: usize = 0;
  private searches: usize = 0;
  private open: usize = 0;

  constructor(
    public count: i32,
    /** How many terms, from the first, are positive. */
    private positive: i32,
    /** For each term. */
    public loadings: Doubles,
    public offset: f64,
    /** The root is sought within ±reach, until Newton's step is below the tolerance. */
    private reach: f64,
    private tolerance: f64,
  ) {}

  prepare(pairs: i32): void {
    this.terms = allocateVectors(pairs * this.count);
    this.grownTerms = allocateVectors(pairs * this.count);
    this.searches = allocateVectors(pairs * Search.Count);
    this.open = allocateVectors(pairs);
  }

  termsOf(pair: i32): usize {
    return vectorAt(this.terms, pair * this.count);
  }

  /** After `solve`: the terms times their exponentials at `pointOf`, and the step from there to the root. */
  grownTermsOf(pair: i32): usize {
    return vectorAt(this.grownTerms, pair * this.count);
  }

  pointOf(pair: i32): v128 {
    return loadVector(this.searchOf(pair), Search.Point);
  }

  stepOf(pair: i32): v128 {
    return loadVector(this.searchOf(pair), Search.Step);
  }

  /** Newton's method within a bracket. Each stage runs over all the open pairs, so that their long chains overlap. */
  solve(pairs: i32): void {
    const open = this.open;
    memory.copy(this.grownTerms, this.terms, vectorAt(0, pairs * this.count));
    for (let pair = 0; pair < pairs; pair++) {
      set<i32>(open, pair, pair);
      storeVector(this.searchOf(pair), Search.Point, splat(0));
      storeVector(this.searchOf(pair), Search.Low, splat(-this.reach));
      storeVector(this.searchOf(pair), Search.High, splat(this.reach));
    }
    for (let iteration = 0, remaining = pairs; remaining > 0 && iteration < 80; iteration++) {
      for (let k = 0; k < remaining; k++) this.findStep(get<i32>(open, k));
      let kept = 0;
      for (let k = 0; k < remaining; k++) {
        if (this.advance(get<i32>(open, k), iteration >= 8)) set<i32>(open, kept++, get<i32>(open, k));
      }
      remaining = kept;
      for (let k = 0; k < remaining; k++) this.grow(get<i32>(open, k));
    }
  }

  private searchOf(pair: i32): usize {
    return vectorAt(this.searches, pair * Search.Count);
  }

  /** The step is taken on ln(gains/losses), which is nearly linear. */
  private findStep(pair: i32): void {
    const terms = this.grownTermsOf(pair);
    const loadings = this.loadings;
    let gains = splat(Math.max(this.offset, 0));
    let losses = splat(Math.max(-this.offset, 0));
    let gainSlope = splat(0);
    let lossSlope = splat(0);
    for (let k = 0, end = this.positive; k < end; k++) {
      gains = add(gains, loadVector(terms, k));
      gainSlope = add(gainSlope, mul(loadVector(terms, k), entry(loadings, k)));
    }
    for (let k = this.positive, end = this.count; k < end; k++) {
      losses = sub(losses, loadVector(terms, k));
      lossSlope = sub(lossSlope, mul(loadVector(terms, k), entry(loadings, k)));
    }
    gains = max(gains, splat(TINY));
    losses = max(losses, splat(TINY));
    const slope = max(sub(div(gainSlope, gains), div(lossSlope, losses)), splat(1e-100));
    const shortfall = log(min(max(div(losses, gains), splat(TINY)), splat(1 / TINY)));
    storeVector(this.searchOf(pair), Search.Step, div(shortfall, slope));
  }

  /** Narrows the bracket, and moves on unless both lanes have settled. */
  private advance(pair: i32, bisects: bool): bool {
    const search = this.searchOf(pair);
    const point = loadVector(search, Search.Point);
    const isShort = isPositive(loadVector(search, Search.Step));
    const low = choose(isShort, point, loadVector(search, Search.Low));
    const high = choose(isShort, loadVector(search, Search.High), point);
    const next = min(max(add(point, loadVector(search, Search.Step)), low), high);
    const settled = f64x2.lt(f64x2.abs(sub(next, point)), splat(this.tolerance));
    storeVector(search, Search.Step, sub(next, point));
    if (i64x2.all_true(settled)) return false;
    storeVector(search, Search.Point, bisects ? choose(settled, next, scale(add(low, high), 0.5)) : next);
    storeVector(search, Search.Low, low);
    storeVector(search, Search.High, high);
    return true;
  }

  private grow(pair: i32): void {
    const point = this.pointOf(pair);
    const terms = this.termsOf(pair);
    const grown = this.grownTermsOf(pair);
    const loadings = this.loadings;
    for (let k = 0, end = this.count; k < end; k++) {
      storeVector(grown, k, mul(loadVector(terms, k), exp(mul(entry(loadings, k), point))));
    }
  }
}

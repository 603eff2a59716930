import {
  add,
  choose,
  div,
  entry,
  halfSquare,
  isPositive,
  max as larger,
  mul,
  scale,
  splat,
  sub,
  sumOfLanes,
} from '../math/double';
import { exp } from '../math/exp';
import { normalMass } from '../math/normal-mass';
import { DENSITY_AT_ZERO, scaledTail } from '../math/scaled-tail';
import { allocateVectors, Doubles, get, loadVector, set, storeVector, vectorAt } from '../memory/buffers';
import { FAR } from '../payoffs/vanilla';

const MOST_ITERATIONS = 200;

/**
 * The early exercise premium of an American put on flat quotes, struck at 1 and expiring at 1 (Andersen, Lake and
 * Offengenden, 2016). The boundary is a fixed point of its own integral equation, at Chebyshev nodes in √time.
 */
export class ExerciseBoundary {
  /** For each node: the boundary's depth, ln(limit ÷ boundary), and its square, which is what gets interpolated. */
  private depths: usize;
  private squares: usize;
  /** For each node and point: the rate's and the yield's weights, and then their discounts to expiry. */
  private flows: usize;
  /** ln of the boundary at expiry. */
  private logLimit: f64;

  constructor(
    private rate: f64,
    private dividendYield: f64,
    private volatility: f64,
    private nodes: i32,
    /** √time to expiry. The last is 1. */
    private roots: Doubles,
    /** A rule on [0, 1] for the time ahead: the square roots of its points, and its weights. */
    private points: i32,
    private pointRoots: Doubles,
    private weights: Doubles,
    /** For each node and pair of points, each node's weight in the interpolation there. */
    private interpolation: Doubles,
  ) {
    this.depths = heap.alloc(8 * nodes);
    this.squares = heap.alloc(8 * nodes);
    this.flows = allocateVectors(nodes * (points + 2));
    this.logLimit = dividendYield > rate ? Math.log(rate / dividendYield) : 0;
  }

  /** Returns whether the boundary came to rest. System A does so in a few turns, but not at a strong drift. */
  settle(tolerance: f64): bool {
    return this.iterate(tolerance, true) || this.iterate(tolerance, false);
  }

  private iterate(tolerance: f64, bySlope: bool): bool {
    for (let node = 0; node < this.nodes; node++) this.start(node);
    for (let turn = 0, before: f64 = Infinity; turn < MOST_ITERATIONS; turn++) {
      let move: f64 = 0;
      for (let node = 0; node < this.nodes; node++) {
        const depth = this.improved(node, bySlope);
        move = max(move, abs(depth - get<f64>(this.depths, node)));
        this.setDepth(node, depth);
      }
      if (move <= tolerance) return true;
      if (isNaN(move) || (bySlope && turn > 3 && move > 0.8 * before)) break;
      before = move;
    }
    return false;
  }

  /** The premium times e^lift, or −1 if the spot lies where one exercises now. */
  premium(logSpot: f64, lift: f64, points: i32, roots: usize, weights: usize, interpolation: usize): f64 {
    const start = logSpot - this.logLimit;
    if (start + get<f64>(this.depths, this.nodes - 1) <= 0) return -1;
    let sum = splat(0);
    for (let pair = 0; 2 * pair < points; pair++) {
      const root = loadVector(roots, pair);
      const time = mul(root, root);
      const lower = this.lowerScore(add(splat(start), this.depthAt(vectorAt(interpolation, pair * this.nodes))), root);
      const interest = below(f64x2.neg(lower), sub(splat(lift), scale(time, this.rate)));
      const upper = add(lower, scale(root, this.volatility));
      const dividends = below(f64x2.neg(upper), sub(splat(lift + logSpot), scale(time, this.dividendYield)));
      sum = add(
        sum,
        mul(loadVector(weights, pair), sub(scale(interest, this.rate), scale(dividends, this.dividendYield))),
      );
    }
    return max(sumOfLanes(sum), 0);
  }

  private start(node: i32): void {
    const root = get<f64>(this.roots, node);
    // A deviation or so, until that passes the depth of a put that never expires.
    const deviation = this.volatility * root;
    const lasting = (this.volatility * this.volatility) / max(2 * abs(this.rate - this.dividendYield), 1e-9);
    this.setDepth(node, (deviation * lasting) / (deviation + lasting));
    const end = node * (this.points + 2) + this.points;
    storeVector(this.flows, end, f64x2(Math.exp(-this.rate * root * root), 0));
    storeVector(this.flows, end + 1, f64x2(Math.exp(-this.dividendYield * root * root), 0));
    for (let pair = 0; 2 * pair < this.points; pair++) {
      const ahead = scale(loadVector(this.pointRoots, pair), root);
      const weight = scale(loadVector(this.weights, pair), root * root);
      const at = node * (this.points + 2) + 2 * pair;
      storeVector(this.flows, at, mul(scale(weight, this.rate), exp(scale(mul(ahead, ahead), -this.rate))));
      storeVector(
        this.flows,
        at + 1,
        mul(scale(weight, this.dividendYield), exp(scale(mul(ahead, ahead), -this.dividendYield))),
      );
    }
  }

  /** The boundary is interest ÷ dividends: by the paper's system A from the slope's match, or B from the value's. */
  private improved(node: i32, bySlope: bool): f64 {
    const root = get<f64>(this.roots, node);
    const depth = get<f64>(this.depths, node);
    let interest = splat(0);
    let dividends = splat(0);
    for (let pair = 0, pairs = this.points >> 1; pair <= pairs; pair++) {
      // The last turn is the European's own term.
      const isEnd = pair === pairs;
      const ahead = isEnd ? splat(root) : scale(loadVector(this.pointRoots, pair), root);
      const later = isEnd
        ? splat(this.logLimit)
        : this.depthAt(vectorAt(this.interpolation, (node * pairs + pair) * this.nodes));
      const lower = this.lowerScore(sub(later, splat(depth)), ahead);
      const deviation = scale(ahead, this.volatility);
      const upper = add(lower, deviation);
      const lowerBell = exp(f64x2.neg(halfSquare(lower)));
      const upperBell = exp(f64x2.neg(halfSquare(upper)));
      const at = node * (this.points + 2) + 2 * pair;
      const slope = div(splat(DENSITY_AT_ZERO), deviation);
      const earned = bySlope ? mul(lowerBell, slope) : probability(lower, lowerBell);
      const lost = add(probability(upper, upperBell), bySlope ? mul(upperBell, slope) : splat(0));
      interest = add(interest, mul(loadVector(this.flows, at), earned));
      dividends = add(dividends, mul(loadVector(this.flows, at + 1), lost));
    }
    return max(this.logLimit - Math.log(sumOfLanes(interest) / sumOfLanes(dividends)), 0);
  }

  private setDepth(node: i32, depth: f64): void {
    set<f64>(this.depths, node, depth);
    set<f64>(this.squares, node, depth * depth);
  }

  private depthAt(weights: usize): v128 {
    let square = splat(0);
    for (let node = 0; node < this.nodes; node++)
      square = add(square, mul(loadVector(weights, node), entry(this.squares, node)));
    return f64x2.sqrt(larger(square, splat(0)));
  }

  /** Black's d₂. */
  private lowerScore(logRatio: v128, root: v128): v128 {
    const trend = this.rate - this.dividendYield - 0.5 * this.volatility * this.volatility;
    return div(add(logRatio, scale(mul(root, root), trend)), scale(root, this.volatility));
  }
}

/** Φ(x), given exp(−x²/2). */
function probability(x: v128, bell: v128): v128 {
  const tail = mul(bell, scaledTail(f64x2.abs(x)));
  return choose(isPositive(x), sub(splat(1), tail), tail);
}

/** Φ(x)·e^lift. */
function below(x: v128, lift: v128): v128 {
  return normalMass(splat(-FAR), x, lift);
}

export function settleBoundary(boundary: ExerciseBoundary, tolerance: f64): bool {
  return boundary.settle(tolerance);
}

/** The tables are a finer rule than the boundary's own, from today. */
export function premiumOf(
  boundary: ExerciseBoundary,
  logSpot: f64,
  lift: f64,
  points: i32,
  roots: Doubles,
  weights: Doubles,
  interpolation: Doubles,
): f64 {
  return boundary.premium(logSpot, lift, points, roots, weights, interpolation);
}

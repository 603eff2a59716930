import { add, largerLane, max, mul, scale, splat, sub, sumOfLanes } from '../math/double';
import { allocateVectors, get, loadVector, set, storeVector } from '../memory/buffers';
import { Leg } from './leg';

/** The f64 fields of an output's summary. Those after the first are in units of e^LogScale. */
export enum Field {
  LogScale,
  Mean,
  /** Over observations: the sum of squared deviations, and of their products with the price's. */
  Squares,
  Products,
  /** Over paths, for the diagnostics. */
  PathSquares,
  PathCubes,
  Sizes,
  Largest,
  Paid,
  Count,
}

/** A linear combination of legs: the price, a control, or a finite difference. */
export class Output {
  /** A path's value, and after `summarise`, an observation's deviation from the mean. */
  terms: usize;

  /** `coefficients` is f64, for each leg. */
  constructor(
    private coefficients: usize,
    public turn: i32,
    capacity: i32,
  ) {
    this.terms = allocateVectors(capacity >> 1);
  }

  /** An observation is the mean of `run` neighbouring paths: an antithetic pair, or a sweep of strata. */
  summarise(legs: Leg[], paths: i32, run: i32, price: Output, summary: usize): void {
    set<f64>(summary, Field.LogScale, this.combine(legs, paths));
    this.describePaths(paths, summary);
    const observations = paths / run;
    if (run > 1) this.average(observations, run);
    const plain = run === 1;
    set<f64>(
      summary,
      Field.Squares,
      plain ? get<f64>(summary, Field.PathSquares) : inner(this.terms, this.terms, observations),
    );
    set<f64>(summary, Field.Products, this === price ? 0 : inner(this.terms, price.terms, observations));
  }

  private combine(legs: Leg[], paths: i32): f64 {
    const terms = this.terms;
    const pairs = (paths + 1) >> 1;
    let logScale: f64 = -Infinity;
    for (let k = 0; k < legs.length; k++) {
      if (get<f64>(this.coefficients, k) !== 0) logScale = Math.max(logScale, legs[k].logScale);
    }
    memory.fill(terms, 0, 16 * pairs);
    for (let k = 0; k < legs.length && logScale > -Infinity; k++) {
      if (get<f64>(this.coefficients, k) === 0) continue;
      const factor = get<f64>(this.coefficients, k) * Math.exp(legs[k].logScale - logScale);
      const values = legs[k].values;
      for (let pair = 0; pair < pairs; pair++) {
        storeVector(terms, pair, add(loadVector(terms, pair), scale(loadVector(values, pair), factor)));
      }
    }
    return logScale;
  }

  /** Two passes, the mean and then the deviations from it, so that no large sums cancel. */
  private describePaths(paths: i32, summary: usize): void {
    const terms = this.terms;
    const pairs = (paths + 1) >> 1;
    let sum = splat(0);
    let sizes = splat(0);
    let largest = splat(0);
    let paid = i64x2.splat(0);
    for (let pair = 0; pair < pairs; pair++) {
      const term = loadVector(terms, pair);
      const size = f64x2.abs(term);
      sum = add(sum, term);
      sizes = add(sizes, size);
      largest = max(largest, size);
      paid = i64x2.sub(paid, f64x2.ne(term, splat(0)));
    }
    const mean = sumOfLanes(sum) / paths;
    // An odd count leaves a spare lane, which must deviate by nothing.
    set<f64>(terms, paths, mean);
    let squares = splat(0);
    let cubes = splat(0);
    for (let pair = 0; pair < pairs; pair++) {
      const deviation = sub(loadVector(terms, pair), splat(mean));
      const square = mul(deviation, deviation);
      storeVector(terms, pair, deviation);
      squares = add(squares, square);
      cubes = add(cubes, mul(square, deviation));
    }
    set<f64>(summary, Field.Mean, mean);
    set<f64>(summary, Field.PathSquares, sumOfLanes(squares));
    set<f64>(summary, Field.PathCubes, sumOfLanes(cubes));
    set<f64>(summary, Field.Sizes, sumOfLanes(sizes));
    set<f64>(summary, Field.Largest, largerLane(largest));
    set<f64>(summary, Field.Paid, <f64>(i64x2.extract_lane(paid, 0) + i64x2.extract_lane(paid, 1)));
  }

  private average(observations: i32, run: i32): void {
    for (let observation = 0, path = 0; observation < observations; observation++) {
      let sum: f64 = 0;
      for (const end = path + run; path < end; path++) sum += get<f64>(this.terms, path);
      set<f64>(this.terms, observation, sum / run);
    }
  }
}

function inner(a: usize, b: usize, count: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < count; i++) sum += get<f64>(a, i) * get<f64>(b, i);
  return sum;
}

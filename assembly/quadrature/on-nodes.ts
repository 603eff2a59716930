// What the recursion does with one panel's values.

import { max as larger, largerLane, mul, scale, splat, sub } from '../math/double';
import { exp } from '../math/exp';
import { get, loadVector, storeVector, vectorAt } from '../memory/buffers';
import { FAR, Vanilla } from '../payoffs/vanilla';
import { interpolate, node, nodePair, ORDER } from './gauss';
import { EMPTY } from './panels';

/** Writes Black's formula, times e^logFactor, at a panel's nodes, and returns its exponent. `logs` is for its own use. */
export function evaluate(
  vanilla: Vanilla,
  low: f64,
  width: f64,
  deviation: f64,
  logFactor: f64,
  values: usize,
  logs: usize,
): i32 {
  if (logFactor === -Infinity) {
    memory.fill(values, 0, 8 * ORDER);
    return EMPTY;
  }
  if (deviation === 0) {
    const own = floor(logFactor * Math.LOG2E);
    const factor = Math.exp(logFactor - own * Math.LN2);
    for (let pair = 0; pair < ORDER / 2; pair++)
      storeVector(values, pair, scale(vanilla.payoff(nodePair(pair, low, width)), factor));
    return <i32>own;
  }
  let largest = splat(-Infinity);
  for (let pair = 0; pair < ORDER / 2; pair++) {
    const x = nodePair(pair, low, width);
    storeVector(logs, pair, splat(logFactor));
    const value = vanilla.expectation(x, splat(deviation), splat(-FAR), splat(FAR), vectorAt(logs, pair));
    storeVector(values, pair, value);
    largest = larger(largest, loadVector(logs, pair));
  }
  const exponent = max(floor(largerLane(largest) * Math.LOG2E), <f64>EMPTY);
  for (let pair = 0; pair < ORDER / 2; pair++) {
    storeVector(
      values,
      pair,
      mul(loadVector(values, pair), exp(sub(loadVector(logs, pair), splat(exponent * Math.LN2)))),
    );
  }
  return <i32>exponent;
}

/** Where, from 0 to 1, the polynomial through the values first changes sign, or NaN. Rounding beside `size` has no sign. */
export function crossing(values: usize, size: f64): f64 {
  let least: f64 = Infinity;
  let most: f64 = -Infinity;
  for (let k = 0; k < ORDER; k++) {
    least = min(least, get<f64>(values, k));
    most = max(most, get<f64>(values, k));
  }
  // The edges lie a little beyond the outer nodes.
  const margin = 0.25 * (most - least);
  if (least > margin || most < -margin || margin < 1e-11 * size) return NaN;
  let low: f64 = 1e-4;
  let atLow = interpolate(values, low);
  for (let k = 0; k <= ORDER; k++) {
    let high = k < ORDER ? node(k) : 1;
    let atHigh = interpolate(values, high);
    if (atLow > 0 !== atHigh > 0) {
      // The two values are equal there, so a rough root costs only its square.
      for (let turn = 0; turn < 5 && atLow !== atHigh; turn++) {
        const next = high - (atHigh * (high - low)) / (atHigh - atLow);
        low = high;
        atLow = atHigh;
        high = next;
        atHigh = interpolate(values, high);
      }
      return high;
    }
    low = high;
    atLow = atHigh;
  }
  return NaN;
}

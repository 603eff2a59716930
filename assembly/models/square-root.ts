// Andersen's quadratic-exponential step (2008, §3.2) for dx = κ·(θ − x)·dt + ξ·√x·dW. It is written in the surprise,
// (next − mean)/ξ, so that it holds down to ξ = 0.

import { logSingle } from '../math/log-single';
import { logUpperTail } from '../math/normal-cdf-single';
import { add, entry, max, mul, splat, sub } from '../math/single';

/** The f32 fields of a step. Those in pairs are a slope in x and a constant. */
export enum RootStep {
  /** 1 − e^(−κ·h). */
  Pull,
  /** The surprise's variance. */
  SpreadSlope,
  Spread,
  /** The mean of ∫x. */
  IntegralSlope,
  Integral,
  /** What ∫x gains for each unit of the surprise. */
  Carry,
  /** For Heston: the log price's move for each unit of the surprise, and the variance that this leaves out. */
  Leverage,
  RestSlope,
  Rest,
  Count,
}

/** Past this ratio of the variance to the squared mean, a squared normal gives way to an exponential with a mass at 0. */
const SWITCH: f32 = 1.5;
const TINY: f32 = 1e-18;

export function linearAt(row: usize, slope: RootStep, x: v128): v128 {
  return add(mul(entry(row, slope), x), entry(row, slope + 1));
}

export function meanAfter(row: usize, x: v128, level: v128): v128 {
  return add(x, mul(sub(level, x), entry(row, RootStep.Pull)));
}

export function surpriseOf(mean: v128, spread: v128, volatility: v128, normal: v128): v128 {
  const square = mul(mean, mean);
  const variance = mul(mul(volatility, volatility), spread);
  const centre = f32x4.sqrt(max(sub(square, mul(variance, splat(0.5))), splat(0)));
  const width = f32x4.div(spread, max(add(mean, centre), splat(TINY)));
  const linear = mul(f32x4.sqrt(mul(width, add(centre, centre))), normal);
  const quadratic = add(linear, mul(mul(volatility, mul(width, splat(0.5))), sub(mul(normal, normal), splat(1))));
  const isNearZero = f32x4.gt(variance, mul(square, splat(SWITCH)));
  if (!v128.any_true(isNearZero)) return quadratic;
  return v128.bitselect(f32x4.div(sub(exponential(mean, variance, normal), mean), volatility), quadratic, isNearZero);
}

function exponential(mean: v128, variance: v128, normal: v128): v128 {
  const held = max(mean, splat(TINY));
  const size = mul(add(f32x4.div(variance, held), held), splat(0.5));
  return mul(size, max(sub(logSingle(f32x4.div(held, size)), logUpperTail(normal)), splat(0)));
}

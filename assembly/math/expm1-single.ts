import { add, horner, max, min, mul, splat, sub } from './single';

// Adding 1.5·2²³ rounds to a whole number, and the 127 leaves its f32 exponent in the low bits.
const ROUNDER: f32 = 12583039;

/**
 * eˣ − 1 in four f32 lanes, with x held to ±80. With x = k·ln 2 + r, it is 2ᵏ·(eʳ − 1) + (2ᵏ − 1),
 * which keeps its relative accuracy as x → 0. The polynomial is off by 1.4e-8 at worst, and the
 * result by 3e-7·max(1, x) in relative terms, nearly all of it rounding that averages out.
 */
export function expm1Single(x: v128): v128 {
  const power = nearestPower(x);
  return add(mul(power, remainderExpm1(x)), sub(power, splat(1)));
}

/** 2ᵏ. */
export function nearestPower(x: v128): v128 {
  return i32x4.shl(rounded(x), 23);
}

/** eʳ − 1. */
export function remainderExpm1(x: v128): v128 {
  const r = sub(held(x), mul(sub(rounded(x), splat(ROUNDER)), splat(Mathf.LN2)));
  let sum = horner(splat(0.00139336905), r, 0.00836681947);
  sum = horner(sum, r, 0.0416664779);
  sum = horner(sum, r, 0.166665405);
  sum = horner(sum, r, 0.5);
  return add(r, mul(mul(r, r), sum));
}

function rounded(x: v128): v128 {
  return horner(held(x), splat(Mathf.LOG2E), ROUNDER);
}

function held(x: v128): v128 {
  return min(max(x, splat(-80)), splat(80));
}

/** eˣ, to the same error. */
export function expSingle(x: v128): v128 {
  const power = nearestPower(x);
  return add(mul(power, remainderExpm1(x)), power);
}

import { add, horner, max, min, mul, splat, sub } from './single';

// Adding 1.5·2²³ rounds to a whole number, and the 127 leaves its f32 exponent in the low bits.
const ROUNDER: f32 = 12583039;

/**
 * eˣ − 1 in four f32 lanes, with x held to ±80. With x = k·ln 2 + r, it is 2ᵏ·(eʳ − 1) + (2ᵏ − 1),
 * which keeps its relative accuracy as x → 0. The polynomial is off by 1.4e-8 at worst, and the
 * result by 3e-7·max(1, x) in relative terms, nearly all of it rounding that averages out.
 */
export function expm1Single(argument: v128): v128 {
  const x = min(max(argument, splat(-80)), splat(80));
  const rounded = horner(x, splat(Mathf.LOG2E), ROUNDER);
  const r = sub(x, mul(sub(rounded, splat(ROUNDER)), splat(Mathf.LN2)));
  let sum = horner(splat(0.00139336905), r, 0.00836681947);
  sum = horner(sum, r, 0.0416664779);
  sum = horner(sum, r, 0.166665405);
  sum = horner(sum, r, 0.5);
  const power = i32x4.shl(rounded, 23);
  return add(mul(power, add(r, mul(mul(r, r), sum))), sub(power, splat(1)));
}

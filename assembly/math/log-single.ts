import { add, horner, mul, splat, sub } from './single';

const ROOT_HALF_BITS = 0x3f3504f3;

/**
 * factor·ln(x·2⁻³¹) for positive x, in four f32 lanes: the logarithm of a 31-bit uniform. The mantissa m
 * is taken in [√½, √2), where ln m = 2·atanh((m − 1)/(m + 1)). The polynomial is off by 8e-10.
 * A constant factor that is a power of two folds into the coefficients exactly.
 */
export function logOfUniform(x: v128, factor: f32): v128 {
  const bits = i32x4.sub(x, i32x4.splat(ROOT_HALF_BITS + (31 << 23)));
  const exponent = f32x4.convert_i32x4_s(i32x4.shr_s(bits, 23));
  const mantissa = i32x4.add(v128.and(bits, i32x4.splat(0x7fffff)), i32x4.splat(ROOT_HALF_BITS));
  const s = f32x4.div(sub(mantissa, splat(1)), add(mantissa, splat(1)));
  const square = mul(s, s);
  let sum = horner(splat(0.298705727 * factor), square, 0.399775892 * factor);
  sum = horner(sum, square, 0.666667759 * factor);
  sum = horner(sum, square, 2 * factor);
  return add(mul(s, sum), mul(exponent, splat(Mathf.LN2 * factor)));
}

/** ln x for 1e-37 < x < 1e28. */
export function logSingle(x: v128): v128 {
  return logOfUniform(mul(x, splat(2147483648.0)), 1);
}

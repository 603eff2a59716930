import { add, div, horner, mul, scale, splat, sub } from './double';

const ROOT_HALF_BITS: i64 = 0x3fe6a09e667f3bcd;
const ONE_BITS: i64 = 0x3ff0000000000000;
const MANTISSA_MASK: i64 = 0xfffffffffffff;
const TWO_TO_52: f64 = 4503599627370496;

/** ln x for positive, normal x in two f64 lanes, to 5e-16 in relative terms. See `logOfUniform`. */
export function log(x: v128): v128 {
  const bits = i64x2.add(x, i64x2.splat(ONE_BITS - ROOT_HALF_BITS));
  // SIMD has no conversion from i64, so the exponent is written into the mantissa of 2⁵².
  const exponent = sub(v128.or(i64x2.shr_u(bits, 52), splat(TWO_TO_52)), splat(TWO_TO_52 + 1023));
  const fraction = v128.and(bits, i64x2.splat(MANTISSA_MASK));
  const mantissa = i64x2.add(fraction, i64x2.splat(ROOT_HALF_BITS));
  const s = div(sub(mantissa, splat(1)), add(mantissa, splat(1)));
  const square = mul(s, s);
  let sum = horner(splat(0.1479736350587642), square, 0.15313895728652202);
  sum = horner(sum, square, 0.18183571057432849);
  sum = horner(sum, square, 0.22222198426151224);
  sum = horner(sum, square, 0.28571428744061894);
  sum = horner(sum, square, 0.39999999999405483);
  sum = horner(sum, square, 0.6666666666666736);
  sum = horner(sum, square, 2);
  return add(mul(s, sum), scale(exponent, Math.LN2));
}

import { add, horner, min, mul, scale, splat, sub } from './double';

// Adding 1.5·2⁵² rounds to a whole number, and the 1023 leaves its f64 exponent in the low bits.
const ROUNDER: f64 = 6755399441056767;
// ln 2 in two parts, the first short enough that its product with the exponent is exact.
const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;

/** eˣ in two f64 lanes, to 5e-16 in relative terms. It is 0 below −708, and stops rising at 709. */
export function exp(argument: v128): v128 {
  const x = min(argument, splat(709));
  const rounded = horner(x, splat(Math.LOG2E), ROUNDER);
  const k = sub(rounded, splat(ROUNDER));
  const r = sub(sub(x, scale(k, LN2_HIGH)), scale(k, LN2_LOW));
  const square = mul(r, r);
  // Even and odd powers apart, which halves the chain of dependent operations.
  let even = horner(splat(2.762631306591546e-7), square, 2.4801504476758892e-5);
  let odd = horner(splat(2.5109145832168022e-8), square, 2.7557243862350308e-6);
  even = horner(even, square, 0.0013888888932357046);
  odd = horner(odd, square, 0.00019841269886514685);
  even = horner(even, square, 0.04166666666657367);
  odd = horner(odd, square, 0.008333333333321454);
  even = horner(even, square, 0.5000000000000006);
  odd = horner(odd, square, 0.16666666666666677);
  const mantissa = add(splat(1), add(r, mul(square, add(even, mul(r, odd)))));
  return v128.and(mul(mantissa, i64x2.shl(rounded, 52)), f64x2.gt(x, splat(-708)));
}

import { add, horner, mul, splat } from './single';

/**
 * eˣ − 1 for one short step, in four f32 lanes: Taylor's series to x⁵, with no range reduction. Over a
 * normal step of deviation s it is off by s⁶/48 on average, and the plan bounds the sum of that.
 */
export function expm1Short(x: v128): v128 {
  let sum = horner(splat(1.0 / 120), x, 1.0 / 24);
  sum = horner(sum, x, 1.0 / 6);
  sum = horner(sum, x, 0.5);
  return add(x, mul(mul(x, x), sum));
}

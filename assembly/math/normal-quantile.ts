import { loadVector, storeVector } from '../memory/buffers';
import { logOfUniform } from './log-single';
import { horner, mul, splat, sub } from './single';

const TWO_TO_MINUS_31: f32 = 1 / 2147483648.0;

/**
 * Φ⁻¹ of four 32-bit uniforms, each taken at an odd value, so strictly inside (0, 1). With
 * x = 2u − 1 and w = −ln(1 − x²), the quantile is x times a smooth function of w (the form of Giles,
 * "Approximating the erfinv function"). The fits are off by 2e-8, the result by 5e-7 at worst.
 */
export function normalQuantile(uniforms: v128): v128 {
  return finish(uniforms, depthOf(uniforms));
}

/** The same in place, in two short loops, whose turns overlap better than one long one's. `spare` holds as many vectors. */
export function normalQuantiles(uniforms: usize, count: i32, spare: usize): void {
  for (let k = 0; k < count; k++) storeVector(spare, k, depthOf(loadVector(uniforms, k)));
  for (let k = 0; k < count; k++) storeVector(uniforms, k, finish(loadVector(uniforms, k), loadVector(spare, k)));
}

/** w. */
function depthOf(uniforms: v128): v128 {
  // Read as signed, the word's size is 2³¹·(1 − |x|), without the cancellation.
  const gap = f32x4.convert_i32x4_s(i32x4.abs(v128.or(uniforms, i32x4.splat(1))));
  return logOfUniform(mul(gap, sub(splat(2), mul(gap, splat(TWO_TO_MINUS_31)))), -1);
}

function finish(uniforms: v128, w: v128): v128 {
  const odd = v128.or(uniforms, i32x4.splat(1));
  const x = mul(f32x4.convert_i32x4_s(v128.xor(odd, i32x4.splat(i32.MIN_VALUE))), splat(TWO_TO_MINUS_31));
  const inTail = f32x4.gt(w, splat(5));
  const central = centre(sub(w, splat(2.5)));
  if (!v128.any_true(inTail)) return mul(x, central);
  return mul(x, v128.bitselect(tail(sub(f32x4.sqrt(w), splat(3.5))), central, inTail));
}

function centre(v: v128): v128 {
  let sum = horner(splat(-1.30317837e-8), v, 3.19064668e-8);
  sum = horner(sum, v, 6.67797053e-7);
  sum = horner(sum, v, -4.88361047e-6);
  sum = horner(sum, v, -7.06002766e-6);
  sum = horner(sum, v, 0.000308722665);
  sum = horner(sum, v, -0.00177157111);
  sum = horner(sum, v, -0.00590760726);
  sum = horner(sum, v, 0.348802);
  sum = horner(sum, v, 2.12331343);
  return sum;
}

function tail(v: v128): v128 {
  let sum = horner(splat(-3.43031461e-5), v, 3.09467541e-5);
  sum = horner(sum, v, 0.000141724566);
  sum = horner(sum, v, -0.000362350722);
  sum = horner(sum, v, 0.000580559426);
  sum = horner(sum, v, -0.000938834099);
  sum = horner(sum, v, 0.00155805273);
  sum = horner(sum, v, -0.00292261667);
  sum = horner(sum, v, 0.00463249441);
  sum = horner(sum, v, 1.42463493);
  sum = horner(sum, v, 4.71708918);
  return sum;
}

import { loadVector, storeVector } from '../memory/buffers';
import { expSingle } from './expm1-single';
import { logSingle } from './log-single';
import { add, horner, min, mul, splat, sub } from './single';

/** Φ of f32 vectors, in place, to 2e-7 in absolute terms: exp(−x²/2) times a least-squares polynomial in 1/(1 + 0.3·|x|). */
export function normalCdfs(values: usize, count: i32, spare: usize): void {
  for (let k = 0; k < count; k++) {
    const size = min(f32x4.abs(loadVector(values, k)), splat(10));
    storeVector(spare, k, expSingle(mul(mul(size, size), splat(-0.5))));
  }
  for (let k = 0; k < count; k++) storeVector(values, k, normalCdf(loadVector(values, k), loadVector(spare, k)));
}

function normalCdf(x: v128, bell: v128): v128 {
  const tail = mul(scaledTailSingle(min(f32x4.abs(x), splat(10))), bell);
  return v128.bitselect(sub(splat(1), tail), tail, f32x4.gt(x, splat(0)));
}

/** ln Φ(−x). */
export function logUpperTail(x: v128): v128 {
  const exponent = mul(mul(x, x), splat(-0.5));
  const scaled = scaledTailSingle(f32x4.abs(x));
  const isAbove = f32x4.gt(x, splat(0));
  const chance = v128.bitselect(scaled, sub(splat(1), mul(scaled, expSingle(exponent))), isAbove);
  return add(logSingle(chance), v128.and(exponent, isAbove));
}

function scaledTailSingle(size: v128): v128 {
  const u = f32x4.div(splat(1), horner(size, splat(0.3), 1));
  let sum = horner(splat(0.0330489599), u, -0.223804004);
  sum = horner(sum, u, 0.480571096);
  sum = horner(sum, u, -0.264888675);
  sum = horner(sum, u, 0.271626115);
  sum = horner(sum, u, 0.0796605509);
  sum = horner(sum, u, 0.123785937);
  return mul(sum, u);
}

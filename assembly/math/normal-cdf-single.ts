import { expSingle } from './expm1-single';
import { horner, min, mul, splat, sub } from './single';

/** Φ in four f32 lanes, to 2e-7 in absolute terms: exp(−x²/2) times a least-squares polynomial in 1/(1 + 0.3·|x|). */
export function normalCdfSingle(x: v128): v128 {
  const size = min(f32x4.abs(x), splat(10));
  const u = f32x4.div(splat(1), horner(size, splat(0.3), 1));
  let sum = horner(splat(0.0330489599), u, -0.223804004);
  sum = horner(sum, u, 0.480571096);
  sum = horner(sum, u, -0.264888675);
  sum = horner(sum, u, 0.271626115);
  sum = horner(sum, u, 0.0796605509);
  sum = horner(sum, u, 0.123785937);
  const tail = mul(mul(sum, u), expSingle(mul(mul(size, size), splat(-0.5))));
  return v128.bitselect(sub(splat(1), tail), tail, f32x4.gt(x, splat(0)));
}

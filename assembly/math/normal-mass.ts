import { add, choose, halfSquare, isPositive, max, mul, splat, sub } from './double';
import { exp } from './exp';
import { scaledTail } from './scaled-tail';

/** e^lift·(Φ(high) − Φ(low)), or 0 for an empty interval. The lift keeps a far tail in range. */
export function normalMass(low: v128, high: v128, lift: v128): v128 {
  // Mirror the interval to the right, where the two tails are small and so do not cancel.
  const onRight = isPositive(add(low, high));
  const near = choose(onRight, low, f64x2.neg(high));
  const far = choose(onRight, high, f64x2.neg(low));
  const nearTail = upperTail(f64x2.abs(near), lift);
  const beyondNear = i64x2.all_true(isPositive(near))
    ? nearTail
    : choose(isPositive(near), nearTail, sub(exp(lift), nearTail));
  const mass = max(sub(beyondNear, upperTail(f64x2.abs(far), lift)), splat(0));
  return v128.and(mass, f64x2.lt(low, high));
}

function upperTail(x: v128, lift: v128): v128 {
  return mul(exp(sub(lift, halfSquare(x))), scaledTail(x));
}

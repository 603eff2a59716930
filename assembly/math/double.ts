// Short names for two lanes of f64, so that formulas read as formulas. All of them inline.

export function splat(x: f64): v128 {
  return f64x2.splat(x);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

export function min(a: v128, b: v128): v128 {
  return f64x2.pmin(a, b);
}

export function max(a: v128, b: v128): v128 {
  return f64x2.pmax(a, b);
}

export function scale(a: v128, factor: f64): v128 {
  return mul(a, splat(factor));
}

export function halfSquare(a: v128): v128 {
  return scale(mul(a, a), 0.5);
}

export function isPositive(a: v128): v128 {
  return f64x2.gt(a, splat(0));
}

export function choose(mask: v128, whenTrue: v128, whenFalse: v128): v128 {
  return v128.bitselect(whenTrue, whenFalse, mask);
}

/** One step of Horner's rule: sum·x + coefficient. */
export function horner(sum: v128, x: v128, coefficient: f64): v128 {
  return add(mul(sum, x), splat(coefficient));
}

/** Entry `index` of an f64 table, in both lanes. */
export function entry(table: usize, index: i32): v128 {
  return v128.load64_splat(table + ((<usize>index) << 3));
}

/** Two neighbouring f32 values, widened. */
export function widen(address: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(address));
}

export function sumOfLanes(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

export function largerLane(a: v128): f64 {
  return Math.max(f64x2.extract_lane(a, 0), f64x2.extract_lane(a, 1));
}

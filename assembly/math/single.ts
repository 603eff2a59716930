// Short names for four lanes of f32, so that formulas read as formulas. All of them inline.

export function splat(x: f32): v128 {
  return f32x4.splat(x);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function min(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

export function max(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

/** One step of Horner's rule: sum·x + coefficient. */
export function horner(sum: v128, x: v128, coefficient: f32): v128 {
  return add(mul(sum, x), splat(coefficient));
}

/** Entry `index` of an f32 table, in every lane. */
export function entry(table: usize, index: i32): v128 {
  return v128.load32_splat(table + ((<usize>index) << 2));
}

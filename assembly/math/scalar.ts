// For planning and formulas. JavaScript's own may differ between engines in the last bit.

import { scaledTail } from './scaled-tail';

export function expOf(x: f64): f64 {
  return Math.exp(x);
}

export function expm1Of(x: f64): f64 {
  return Math.expm1(x);
}

export function logOf(x: f64): f64 {
  return Math.log(x);
}

export function log1pOf(x: f64): f64 {
  return Math.log1p(x);
}

export function sineOf(x: f64): f64 {
  return Math.sin(x);
}

export function cosineOf(x: f64): f64 {
  return Math.cos(x);
}

export function scaledTailOf(x: f64): f64 {
  return f64x2.extract_lane(scaledTail(f64x2.splat(x)), 0);
}

export function powerOf(x: f64, y: f64): f64 {
  return Math.pow(x, y);
}

export function angleOf(y: f64, x: f64): f64 {
  return Math.atan2(y, x);
}

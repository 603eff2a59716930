import type { Dual } from '../../math/dual.js';

/**
 * exp(2·distance·drift/variance), the weight of the paths mirrored in a level. At a tiny volatility it is
 * vast, and meets a tail as small. It is rounded down there, so that rounding never leaves it the larger.
 */
export function reflectionWeight(distance: Dual, drift: Dual, variance: Dual): Dual {
  const size = Math.abs(distance.value);
  const rounding = variance.value < 1e-14 ? (1e-14 * size * (1 + size)) / variance.value : 0;
  return distance.times(drift).times(2).over(variance).minus(rounding).exp();
}

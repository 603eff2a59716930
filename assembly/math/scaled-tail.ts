import { div, horner, min, splat } from './double';

export const DENSITY_AT_ZERO: f64 = 0.3989422804014327;

/** Φ(−x)·exp(x²/2) for 0 ≤ x ≤ 1e25, in two f64 lanes: a rational fit, to 2e-15 in relative terms. */
export function scaledTail(argument: v128): v128 {
  const x = min(argument, splat(1e25));
  let above = horner(splat(1.921516415554174e-6), x, 4.896577853638183e-5);
  above = horner(above, x, 0.0006166197917407297);
  above = horner(above, x, 0.004946002059856979);
  above = horner(above, x, 0.027589785389560553);
  above = horner(above, x, 0.11048937832635941);
  above = horner(above, x, 0.3174198650336722);
  above = horner(above, x, 0.6328060836429366);
  above = horner(above, x, 0.8011944970633647);
  above = horner(above, x, 0.5);
  let below = horner(splat(4.816527377395706e-6), x, 0.00012273900496860915);
  below = horner(below, x, 0.0015504531320539537);
  below = horner(below, x, 0.012520527614249608);
  below = horner(below, x, 0.07069333972601459);
  below = horner(below, x, 0.2891081090009745);
  below = horner(below, x, 0.8617678812291222);
  below = horner(below, x, 1.8395962048519097);
  below = horner(below, x, 2.6807533784690682);
  below = horner(below, x, 2.4002735549295533);
  below = horner(below, x, 1.0);
  return div(above, below);
}

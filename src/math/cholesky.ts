import { sum } from './vector.js';

/**
 * Solves (curvature + damping·its mean diagonal)·step = −gradient by Cholesky's method, from the lower triangle. It is in a
 * fit's inner loop, where a library's copies cost as much as the rest.
 */
export function dampedStep(curvature: Float64Array, gradient: Float64Array, damping: number): Float64Array {
  const size = gradient.length;
  const root = curvature.slice();
  const added = (damping * sum(gradient.map((_, k) => curvature[k * size + k]))) / size;
  const step = gradient.map((slope) => -slope);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++) {
      let rest = root[j * size + k];
      for (let i = 0; i < k; i++) rest -= root[j * size + i] * root[k * size + i];
      root[j * size + k] = k < j ? rest / root[k * size + k] : Math.sqrt(rest + added);
      step[j] = k < j ? step[j] - root[j * size + k] * step[k] : step[j] / root[j * size + j];
    }
  }
  for (let j = size - 1; j >= 0; j--) {
    for (let k = j + 1; k < size; k++) step[j] -= root[k * size + j] * step[k];
    step[j] /= root[j * size + j];
  }
  return step;
}

import { add, entry, mul, splat } from '../math/single';
import { loadVector } from '../memory';

/** Σ weightsᵢ·vectorsᵢ for a group. Two running sums, so that neither waits for the other. */
export function dot(weights: usize, vectors: usize, count: i32): v128 {
  let even = splat(0);
  let odd = splat(0);
  let i = 0;
  for (; i + 1 < count; i += 2) {
    even = add(even, mul(entry(weights, i), loadVector(vectors, i)));
    odd = add(odd, mul(entry(weights, i + 1), loadVector(vectors, i + 1)));
  }
  if (i < count) even = add(even, mul(entry(weights, i), loadVector(vectors, i)));
  return add(even, odd);
}

/** Row `row` of an f32 matrix with `columns` columns. */
export function rowOf(matrix: usize, row: i32, columns: i32): usize {
  return matrix + 4 * <usize>(row * columns);
}

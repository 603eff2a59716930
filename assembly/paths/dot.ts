import { add, mul, splat } from '../math/single';
import { VECTOR, vectorAt } from '../memory/buffers';

/** Σ weightsᵢ·vectorsᵢ for a group. Four terms a turn in two running sums, so that none waits. */
export function dot(weights: usize, vectors: usize, count: i32): v128 {
  let even = splat(0);
  let odd = splat(0);
  const end = vectorAt(vectors, count);
  for (const whole = vectorAt(vectors, count & ~3); vectors < whole; vectors += 4 * VECTOR, weights += 16) {
    even = add(even, mul(v128.load32_splat(weights, 0), v128.load(vectors, 0)));
    odd = add(odd, mul(v128.load32_splat(weights, 4), v128.load(vectors, 16)));
    even = add(even, mul(v128.load32_splat(weights, 8), v128.load(vectors, 32)));
    odd = add(odd, mul(v128.load32_splat(weights, 12), v128.load(vectors, 48)));
  }
  for (; vectors < end; vectors += VECTOR, weights += 4) {
    even = add(even, mul(v128.load32_splat(weights), v128.load(vectors)));
  }
  return add(even, odd);
}

/** Row `row` of an f32 matrix with `columns` columns. */
export function rowOf(matrix: usize, row: i32, columns: i32): usize {
  return matrix + 4 * <usize>(row * columns);
}

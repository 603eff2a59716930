import { expm1Single } from '../math/expm1-single';
import { add, entry, mul, splat } from '../math/single';
import { get, loadVector, storeVector } from '../memory';
import { Block } from '../paths/block';
import { rowOf } from '../paths/dot';

/**
 * Writes how far a group's noise moves each term of a preintegrated sum. With `rows` (i32), term k is
 * weightₖ·(e^noise − 1) for the one row rowsₖ. Without, it is a sum over all rows, and `weights`
 * holds the terms four at a time: for each row, the weights of those four.
 */
export function gatherTerms(block: Block, group: i32, weights: usize, rows: usize, count: i32, moves: usize): void {
  const noise = block.noiseOf(group);
  if (rows) {
    for (let k = 0; k < count; k++) {
      storeVector(moves, k, mul(entry(weights, k), expm1Single(loadVector(noise, get<i32>(rows, k)))));
    }
    return;
  }
  const length = block.rows;
  const growths = block.spare;
  for (let row = 0; row < length; row++) storeVector(growths, row, expm1Single(loadVector(noise, row)));
  for (let k = 0; k < count; k += 4) {
    let a = splat(0);
    let b = splat(0);
    let c = splat(0);
    let d = splat(0);
    for (let row = 0, at = rowOf(weights, k, length); row < length; row++, at += 16) {
      const growth = loadVector(growths, row);
      a = add(a, mul(growth, v128.load32_splat(at, 0)));
      b = add(b, mul(growth, v128.load32_splat(at, 4)));
      c = add(c, mul(growth, v128.load32_splat(at, 8)));
      d = add(d, mul(growth, v128.load32_splat(at, 12)));
    }
    storeVector(moves, k, a);
    storeVector(moves, k + 1, b);
    storeVector(moves, k + 2, c);
    storeVector(moves, k + 3, d);
  }
}

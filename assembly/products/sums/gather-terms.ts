// How far a block's noise moves each term of a preintegrated sum: `count` vectors for each group.

import { expm1Short } from '../../math/expm1-short';
import { expm1Single } from '../../math/expm1-single';
import { add, entry, mul, splat } from '../../math/single';
import { get, loadVector, storeVector, VECTOR, vectorAt } from '../../memory/buffers';
import { Block } from '../../paths/block';
import { rowOf } from '../../paths/dot';

/** Term k is weightₖ·(e^noise − 1) for the one row `rows[k]`. */
export function gatherRows(block: Block, weights: usize, rows: usize, count: i32, moves: usize): void {
  for (let group = 0; group < block.groups; group++) {
    const noise = block.noiseOf(group);
    for (let k = 0; k < count; k++) {
      storeVector(moves, group * count + k, mul(entry(weights, k), expm1Single(loadVector(noise, get<i32>(rows, k)))));
    }
  }
}

/** Each term sums over all the rows. `weights` takes the terms four at a time: for each row, those four. */
export function gatherSums(block: Block, weights: usize, count: i32, hasShortSteps: bool, moves: usize): void {
  for (let group = 0; group < block.groups; group += 2) {
    if (hasShortSteps) growthsFromSteps(block, group);
    else growthsFromNoise(block, group);
    for (let k = 0; k < count; k += 4) {
      sumFour(block.spare, block.rows, rowOf(weights, k, block.rows), vectorAt(moves, group * count + k), count);
    }
  }
}

/** Writes e^noise − 1 for two groups to `block.spare`, row by row. */
function growthsFromNoise(block: Block, group: i32): void {
  const rows = block.rows;
  const noise = block.noiseOf(group);
  for (let row = 0, at = block.spare; row < rows; row++, at += 2 * VECTOR) {
    v128.store(at, expm1Single(loadVector(noise, row)));
    v128.store(at, expm1Single(loadVector(noise, rows + row)), VECTOR);
  }
}

/** The same by compounding each step's return. */
function growthsFromSteps(block: Block, group: i32): void {
  const stride = vectorAt(0, block.dimension);
  const end = vectorAt(block.spare, 2 * block.steps);
  let growth = splat(0);
  let nextGrowth = splat(0);
  let normal = block.normalsOf(group);
  for (let at = block.spare, step = block.deviations; at < end; at += 2 * VECTOR, normal += VECTOR, step += 4) {
    const deviation = v128.load32_splat(step);
    growth = compound(growth, expm1Short(mul(deviation, v128.load(normal))));
    nextGrowth = compound(nextGrowth, expm1Short(mul(deviation, v128.load(normal + stride))));
    v128.store(at, growth);
    v128.store(at, nextGrowth, VECTOR);
  }
}

function compound(growth: v128, step: v128): v128 {
  return add(growth, add(step, mul(growth, step)));
}

/** Four terms for two groups: eight running sums, so that each load serves several products. */
function sumFour(growths: usize, rows: i32, weights: usize, moves: usize, count: i32): void {
  let a = splat(0);
  let b = a;
  let c = a;
  let d = a;
  let nextA = a;
  let nextB = a;
  let nextC = a;
  let nextD = a;
  for (const end = vectorAt(growths, 2 * rows); growths < end; growths += 2 * VECTOR, weights += 16) {
    const growth = v128.load(growths);
    const next = v128.load(growths, VECTOR);
    let weight = v128.load32_splat(weights, 0);
    a = add(a, mul(growth, weight));
    nextA = add(nextA, mul(next, weight));
    weight = v128.load32_splat(weights, 4);
    b = add(b, mul(growth, weight));
    nextB = add(nextB, mul(next, weight));
    weight = v128.load32_splat(weights, 8);
    c = add(c, mul(growth, weight));
    nextC = add(nextC, mul(next, weight));
    weight = v128.load32_splat(weights, 12);
    d = add(d, mul(growth, weight));
    nextD = add(nextD, mul(next, weight));
  }
  storeFour(moves, a, b, c, d);
  storeFour(vectorAt(moves, count), nextA, nextB, nextC, nextD);
}

function storeFour(target: usize, a: v128, b: v128, c: v128, d: v128): void {
  storeVector(target, 0, a);
  storeVector(target, 1, b);
  storeVector(target, 2, c);
  storeVector(target, 3, d);
}

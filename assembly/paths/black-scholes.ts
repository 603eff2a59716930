// The Black–Scholes model: how a block's normals become log prices.

import { add, entry, mul, splat } from '../math/single';
import { loadVector, storeVector, vectorAt } from '../memory';
import { Block } from './block';
import { dot, rowOf } from './dot';

/** Mixes each step's normals across the assets, in place, by a root of their correlation. */
export function correlate(block: Block, root: usize): void {
  const assets = block.assets;
  const steps = block.steps;
  const independent = block.spare;
  for (let group = 0; group < block.groups; group++) {
    const normals = block.normalsOf(group);
    for (let step = 0; step < steps; step++) {
      for (let asset = 0; asset < assets; asset++) {
        storeVector(independent, asset, loadVector(normals, asset * steps + step));
      }
      for (let asset = 0; asset < assets; asset++) {
        storeVector(normals, asset * steps + step, dot(rowOf(root, asset, assets), independent, assets));
      }
    }
  }
}

/** noiseᵢ = Σ_{j ≤ i} deviationⱼ·normalⱼ for each asset. The plan holds the rest of the log price. */
export function accumulate(block: Block): void {
  const deviations = block.deviations;
  const steps = block.steps;
  const rows = block.rows;
  for (let group = 0; group < block.groups; group += 2) {
    // Two groups at once, so that their running sums overlap.
    const normals = block.normalsOf(group);
    const nextNormals = vectorAt(normals, block.dimension);
    const noise = block.noiseOf(group);
    const nextNoise = vectorAt(noise, rows);
    for (let row = 0; row < rows; ) {
      let sum = splat(0);
      let nextSum = splat(0);
      for (const end = row + steps; row < end; row++) {
        const deviation = entry(deviations, row);
        sum = add(sum, mul(deviation, loadVector(normals, row)));
        nextSum = add(nextSum, mul(deviation, loadVector(nextNormals, row)));
        storeVector(noise, row, sum);
        storeVector(nextNoise, row, nextSum);
      }
    }
  }
}

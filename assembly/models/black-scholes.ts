import { add, entry, mul, splat } from '../math/single';
import { loadVector, Singles, storeVector, vectorAt } from '../memory/buffers';
import { Block } from '../paths/block';
import { Model } from './model';

/** noiseᵢ = Σ_{j ≤ i} deviationⱼ·normalⱼ for each asset. The plan holds the rest of the log price. */
export class BlackScholes extends Model {
  constructor(
    steps: i32,
    private deviations: Singles,
  ) {
    super(steps);
  }

  select(block: Block): void {
    block.steps = this.steps;
    block.deviations = this.deviations;
  }

  evolve(block: Block): void {
    accumulate(block);
  }
}

function accumulate(block: Block): void {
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

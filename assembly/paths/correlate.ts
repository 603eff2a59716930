import { loadVector, Singles, storeVector } from '../memory/buffers';
import { Block } from './block';
import { dot, rowOf } from './dot';

/** Mixes each step's normals across the factors, in place, by a root of their correlation. */
export function correlate(block: Block, root: Singles): void {
  const factors = block.factors;
  const steps = block.gridSteps;
  const independent = block.spare;
  for (let group = 0; group < block.groups; group++) {
    const normals = block.normalsOf(group);
    for (let step = 0; step < steps; step++) {
      for (let factor = 0; factor < factors; factor++) {
        storeVector(independent, factor, loadVector(normals, factor * steps + step));
      }
      for (let factor = 0; factor < factors; factor++) {
        storeVector(normals, factor * steps + step, dot(rowOf(root, factor, factors), independent, factors));
      }
    }
  }
}

import { add as addPair, splat as splatPair, widen } from '../math/double';
import { expm1Single } from '../math/expm1-single';
import { add, entry, mul, splat } from '../math/single';
import { loadVector, storeVector } from '../memory';
import { Block, pairAt } from '../paths/block';
import { Payoff, Shape, settle } from './payoff';

/**
 * Pays on centre + Σ weightᵢ·(e^noiseᵢ − 1): Europeans, arithmetic Asians, sums and spreads. The
 * centre path's amount is f64, so f32 rounding touches only the departure from it.
 */
export class SumPayoff extends Payoff {
  constructor(private weights: usize, private firstRow: i32, private centre: f64, private shape: Shape) {
    super();
  }

  evaluate(block: Block, values: usize, _logs: usize): void {
    const weights = this.weights;
    const rows = block.rows;
    for (let group = 0; group < block.groups; group++) {
      const noise = block.noiseOf(group);
      let sum = splat(0);
      for (let row = this.firstRow; row < rows; row++) {
        sum = add(sum, mul(entry(weights, row), expm1Single(loadVector(noise, row))));
      }
      storeVector(block.reduced, group, sum);
    }
    const centre = splatPair(this.centre);
    for (let pair = 0; pair < block.pairs; pair++) {
      storeVector(values, pair, settle(addPair(centre, widen(pairAt(block.reduced, pair))), this.shape));
    }
  }
}

export function sumPayoff(weights: usize, firstRow: i32, centre: f64, shape: Shape): Payoff {
  return new SumPayoff(weights, firstRow, centre, shape);
}

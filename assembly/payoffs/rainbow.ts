import { widen } from '../math/double';
import { expm1Single } from '../math/expm1-single';
import { add, entry, max, min, mul, splat } from '../math/single';
import { loadVector, storeVector } from '../memory';
import { Block, pairAt } from '../paths/block';
import { Payoff, Shape, settle } from './payoff';

/** Pays on the largest, or the smallest, of the assets' amounts centreᵢ + weightᵢ·(e^noiseᵢ − 1). */
export class RainbowPayoff extends Payoff {
  constructor(
    private weights: usize,
    private centres: usize,
    private largest: bool,
    private shape: Shape,
  ) {
    super();
  }

  evaluate(block: Block, values: usize, _logs: usize): void {
    const weights = this.weights;
    const centres = this.centres;
    for (let group = 0; group < block.groups; group++) {
      const noise = block.noiseOf(group);
      let highest = splat(-Infinity);
      let lowest = splat(Infinity);
      for (let asset = 0; asset < block.assets; asset++) {
        const move = mul(entry(weights, asset), expm1Single(loadVector(noise, asset)));
        const amount = add(entry(centres, asset), move);
        highest = max(highest, amount);
        lowest = min(lowest, amount);
      }
      storeVector(block.reduced, group, this.largest ? highest : lowest);
    }
    for (let pair = 0; pair < block.pairs; pair++) {
      storeVector(values, pair, settle(widen(pairAt(block.reduced, pair)), this.shape));
    }
  }
}

export function rainbowPayoff(weights: usize, centres: usize, largest: bool, shape: Shape): Payoff {
  return new RainbowPayoff(weights, centres, largest, shape);
}

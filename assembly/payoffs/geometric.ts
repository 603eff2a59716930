import { add, scale, widen } from '../math/double';
import { exp } from '../math/exp';
import { storeVector, vectorAt } from '../memory';
import { Block, pairAt } from '../paths/block';
import { dot } from '../paths/dot';
import { moneyness, Payoff, Shape, settle } from './payoff';

/** Pays on weight·exp(Σ exponentᵢ·noiseᵢ) + finalWeight·e^(last noise) + offset. */
export class GeometricPayoff extends Payoff {
  constructor(
    private exponents: usize,
    private weight: f64,
    private finalWeight: f64,
    private offset: f64,
    private shape: Shape,
  ) {
    super();
  }

  evaluate(block: Block, values: usize, _logs: usize): void {
    for (let group = 0; group < block.groups; group++) {
      storeVector(block.reduced, group, dot(this.exponents, block.noiseOf(group), block.steps));
    }
    for (let pair = 0; pair < block.pairs; pair++) {
      let amount = moneyness(exp(widen(pairAt(block.reduced, pair))), this.weight, this.offset);
      if (this.finalWeight !== 0) {
        const final = widen(vectorAt(block.noiseOfPair(pair), block.steps - 1));
        amount = add(amount, scale(exp(final), this.finalWeight));
      }
      storeVector(values, pair, settle(amount, this.shape));
    }
  }
}

export function geometricPayoff(exponents: usize, weight: f64, finalWeight: f64, offset: f64, shape: Shape): Payoff {
  return new GeometricPayoff(exponents, weight, finalWeight, offset, shape);
}

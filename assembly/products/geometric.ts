import { add, scale, widen } from '../math/double';
import { exp } from '../math/exp';
import { Singles, storeVector, vectorAt } from '../memory/buffers';
import { Block, pairAt } from '../paths/block';
import { dot } from '../paths/dot';
import { moneyness, Payoff, Shape, settle } from '../payoffs/payoff';

/** Pays on weight·exp(Σ exponentᵢ·noiseᵢ) + finalWeight·e^(last noise) + offset. */
export class GeometricPayoff extends Payoff {
  constructor(
    private exponents: Singles,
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

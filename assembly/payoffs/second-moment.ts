import { add, mul, scale, splat, widen } from '../math/double';
import { loadVector, storeVector, vectorAt } from '../memory/buffers';
import { Block } from '../paths/block';
import { Payoff } from './payoff';

/**
 * G²·L^power·(constant + slope·x), for a payoff G, its weight L and the final noise x. That covers the
 * second moment with and without a drift, and its gradient in the drift (Su and Fu, §4.2).
 */
export class SecondMoment extends Payoff {
  constructor(
    private payoff: Payoff,
    private power: f64,
    private constant: f64,
    private slope: f64,
  ) {
    super();
  }

  prepare(block: Block): void {
    this.payoff.prepare(block);
  }

  evaluate(block: Block, values: usize, logs: usize): void {
    this.payoff.evaluate(block, values, logs);
    for (let pair = 0; pair < block.pairs; pair++) {
      const value = loadVector(values, pair);
      const final = widen(vectorAt(block.noiseOfPair(pair), block.steps - 1));
      storeVector(values, pair, mul(mul(value, value), add(splat(this.constant), scale(final, this.slope))));
      storeVector(logs, pair, scale(loadVector(logs, pair), this.power));
    }
  }
}

import { add, mul, scale, splat, widen } from '../math/double';
import { loadVector, SinglesOrNone, storeVector } from '../memory/buffers';
import { Block, pairAt } from '../paths/block';
import { dot } from '../paths/dot';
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
    /** If given, x is the sum of the normals with these weights. */
    private loadings: SinglesOrNone,
  ) {
    super();
  }

  prepare(block: Block): void {
    this.payoff.prepare(block);
  }

  evaluate(block: Block, values: usize, logs: usize): void {
    this.payoff.evaluate(block, values, logs);
    for (let group = 0; group < block.groups; group++) {
      const final = loadVector(block.noiseOf(group), block.steps - 1);
      storeVector(
        block.reduced,
        group,
        this.loadings ? dot(this.loadings, block.normalsOf(group), block.drivers) : final,
      );
    }
    for (let pair = 0; pair < block.pairs; pair++) {
      const value = loadVector(values, pair);
      const final = widen(pairAt(block.reduced, pair));
      storeVector(values, pair, mul(mul(value, value), add(splat(this.constant), scale(final, this.slope))));
      storeVector(logs, pair, scale(loadVector(logs, pair), this.power));
    }
  }
}

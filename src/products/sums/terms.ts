import { exp, log } from '../../math/portable.js';
import { zeros } from '../../math/vector.js';

/** An amount in the money that is linear in the prices: Σ weightᵢ·priceᵢ + offset, over a law's rows. */
export interface SumTerms {
  weights: Float64Array;
  offset: number;
  isDigital: boolean;
  /** The payoff, 1 for a digital, counts coefficient·e^logFactor times. */
  logFactor: number;
  coefficient: number;
}

/** The terms at the given log prices, in a unit that keeps the largest of them and the offset at 1. */
export function inUnits(
  weights: Float64Array,
  offset: number,
  logPrices: Float64Array,
): { amounts: Float64Array; offset: number; logUnit: number } {
  const amounts = zeros(weights.length);
  let top = -Infinity;
  let heaviest = 0;
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] !== 0) top = Math.max(top, logPrices[row]);
    heaviest = Math.max(heaviest, Math.abs(weights[row]));
  }
  const logOffset = log(Math.abs(offset));
  const logUnit = Math.max(top + log(heaviest), logOffset, -1e6);
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] !== 0) amounts[row] = weights[row] * exp(logPrices[row] - logUnit);
  }
  return { amounts, offset: Math.sign(offset) * exp(logOffset - logUnit), logUnit };
}

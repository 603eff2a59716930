import type { Leg, Problem } from '../contracts/product.js';
import { sumRegions } from '../drift/sum-regions.js';
import { call, Shape, single } from '../kernel/program.js';
import { exp, log } from '../math/portable.js';
import { sum, zeros } from '../math/vector.js';
import { hasShortSteps, type Law, pullBack } from '../model/law.js';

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

export function sumLeg(terms: SumTerms, centre: Float64Array, route: 'short-steps' | 'any-steps' | 'linear'): Leg {
  const { amounts, offset, logUnit } = inUnits(terms.weights, terms.offset, centre);
  const firstRow = Math.max(amounts.findIndex(Boolean), 0);
  const shape = terms.isDigital ? Shape.digital : route === 'linear' ? Shape.linear : Shape.option;
  const weights = amounts.slice();
  if (route === 'short-steps') for (let row = weights.length - 2; row >= 0; row--) weights[row] += weights[row + 1];
  return {
    payoff: call('sumPayoff', single(weights), firstRow, sum(amounts) + offset, shape, route === 'short-steps'),
    logFactor: terms.logFactor + (terms.isDigital ? 0 : logUnit),
    coefficient: terms.coefficient,
  };
}

/** A combination of options on sums. The first guides the drift. */
export function sumProblem(law: Law, options: SumTerms[]): Problem {
  const [main] = options;
  return {
    law,
    regularity: main.isDigital ? 'jumps' : 'kinks',
    legs: (centre) => options.map((terms) => sumLeg(terms, centre, hasShortSteps(law) ? 'short-steps' : 'any-steps')),
    gradient: () => pullBack(law, inUnits(main.weights, 0, law.mean).amounts),
    regions: () => sumRegions(law, main),
  };
}

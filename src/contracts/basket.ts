import { settle } from '../closed-form/black.js';
import { ZERO } from '../closed-form/dual.js';
import { discount, forward } from '../closed-form/market.js';
import { type RainbowTerms, rainbowRegions } from '../drift/rainbow-regions.js';
import { call, Shape, single } from '../kernel/program.js';
import { hasVariance, logDiscount, type Quotes } from '../market/quotes.js';
import { log } from '../math/portable.js';
import { blackScholesLaw } from '../model/black-scholes.js';
import { pullBack } from '../model/law.js';
import { inUnits } from '../payoffs/sum.js';
import type { BasketContract } from '../types.js';
import { linearProduct } from './linear.js';
import { type Problem, type Product, vanillaOf } from './product.js';

export function basketProduct(contract: BasketContract, quotes: Quotes): Product {
  const { sign, strike, cash } = vanillaOf(contract);
  const { expiry } = contract;
  const times = Float64Array.of(expiry);
  const weights = Float64Array.from(quotes.assets, (_, asset) => sign * (contract.weights?.[asset] ?? 1));
  const offset = -sign * strike;
  if (contract.of === 'sum' || weights.length === 1) {
    const amount = { weights, today: 0, constant: offset, divisor: 1, coefficient: 1 };
    return linearProduct({ times, expiry, cash, amounts: [amount] }, quotes);
  }
  const terms: RainbowTerms = { weights, offset, cash, onLargest: (contract.of === 'max') === sign > 0 };
  return {
    times,
    driftlessReach: terms.onLargest && weights.length > 2 ? 2.2 : undefined,
    certain() {
      const isHopeless = (weight: number): boolean => weight <= 0 && offset <= 0;
      if (terms.onLargest ? weights.every(isHopeless) : weights.some(isHopeless)) return ZERO;
      if (hasVariance(quotes, expiry)) return undefined;
      const amounts = Array.from(weights, (weight, asset) => forward(quotes, expiry, asset).times(weight).plus(offset));
      const decisive = amounts.reduce((best, amount) =>
        amount.minus(best).value > 0 === terms.onLargest ? amount : best,
      );
      return settle(decisive, cash).times(discount(quotes, expiry));
    },
    plain: (market) => rainbowProblem(terms, expiry, market),
  };
}

function rainbowProblem(terms: RainbowTerms, expiry: number, quotes: Quotes): Problem {
  const law = blackScholesLaw(quotes, Float64Array.of(expiry));
  const isDigital = terms.cash !== undefined;
  return {
    law,
    regularity: isDigital ? 'jumps' : 'kinks',
    legs(centre) {
      const { amounts, offset, logUnit } = inUnits(terms.weights, terms.offset, centre);
      const centres = single(amounts.map((amount) => amount + offset));
      const payoff = call(
        'rainbowPayoff',
        single(amounts),
        offset,
        centres,
        terms.onLargest,
        isDigital ? Shape.digital : Shape.option,
      );
      const logFactor = logDiscount(quotes, expiry) + (terms.cash === undefined ? logUnit : log(terms.cash));
      return [{ payoff, logFactor, coefficient: 1 }];
    },
    gradient: () => pullBack(law, inUnits(terms.weights, 0, law.mean).amounts),
    regions: () => rainbowRegions(law, terms),
  };
}

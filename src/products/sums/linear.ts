// What Europeans, arithmetic Asians and sums of assets share: an amount that is linear in the prices.

import { discount, forward, variance } from '../../market/quantities.js';
import { logDiscount, NO_VARIANCE, type Quotes } from '../../market/quotes.js';
import { type Dual, ZERO } from '../../math/dual.js';
import { log } from '../../math/portable.js';
import type { Formulation } from '../../methods/problem.js';
import type { Paths } from '../../models/model.js';
import { black, settle } from '../../models/normal/black.js';
import type { Product } from '../common/product.js';
import { integrableDirection } from './direction.js';
import { sumProblem } from './payoff.js';
import { preintegratedSumProblem } from './preintegrated.js';
import type { SumTerms } from './terms.js';

/** The amount in the money is (Σ weightᵢ·priceᵢ + today·spot + constant)/divisor, over assets and times. */
export interface LinearAmount {
  weights: Float64Array;
  today: number;
  constant: number;
  divisor: number;
  /** This option's part in a combination of them. */
  coefficient: number;
}

export interface LinearOption {
  times: Float64Array;
  expiry: number;
  cash: number | undefined;
  amounts: LinearAmount[];
}

export type Sums = [paths: Paths, options: SumTerms[]];

export function sumsOf({ expiry, cash, amounts }: LinearOption, paths: Paths, quotes: Quotes): Sums {
  const options = amounts.map(({ weights, today, constant, divisor, coefficient }) => ({
    weights,
    offset: today * quotes.assets[0].spot + constant,
    isDigital: cash !== undefined,
    logFactor: logDiscount(quotes, expiry) + log(cash ?? 1 / divisor),
    coefficient,
  }));
  return [paths, options];
}

/** Preintegration along the direction that suits `quotes`, which bumped markets then share. */
export function preintegrate(sums: (quotes: Quotes) => Sums, quotes: Quotes): Formulation | undefined {
  const base = sums(quotes);
  const direction = integrableDirection(base[0].law, base[1][0]);
  return direction && ((market) => preintegratedSumProblem(...(market === quotes ? base : sums(market)), direction));
}

export function linearProduct(option: LinearOption, quotes: Quotes): Required<Pick<Product, 'shortcuts'>> & Product {
  const { certain, formula } = linearValues(option, quotes);
  return {
    times: option.times,
    certain,
    plain: (paths, market) => sumProblem(...sumsOf(option, paths, market)),
    shortcuts: (pathsOn) => ({
      formula,
      conditionings: {
        preintegration: { pose: () => preintegrate((market) => sumsOf(option, pathsOn(market), market), quotes) },
      },
    }),
  };
}

/** The first amount's price where no chance is left in it, and where a formula gives it. */
export function linearValues(
  option: LinearOption,
  quotes: Quotes,
): Record<'certain' | 'formula', () => Dual | undefined> {
  const { times, expiry, cash } = option;
  const [{ weights, today, constant, divisor }] = option.amounts;
  const random: number[] = [];
  const fixed: number[] = [];
  const assetOf = (row: number): number => Math.floor(row / times.length);
  const timeOf = (row: number): number => times[row % times.length];
  weights.forEach((weight, row) => {
    const isRandom = quotes.assets[assetOf(row)].volatility.variance(timeOf(row)) > NO_VARIANCE;
    if (weight !== 0) (isRandom ? random : fixed).push(row);
  });
  const term = (row: number): Dual => forward(quotes, timeOf(row), assetOf(row)).times(weights[row]);
  const addUp = (rows: number[], start: Dual): Dual => rows.reduce((total, row) => total.plus(term(row)), start);
  const known = addUp(fixed, forward(quotes, 0).times(today).plus(constant));
  const alwaysPays = known.value >= 0 && random.every((row) => weights[row] > 0);
  const neverPays = known.value <= 0 && random.every((row) => weights[row] < 0);
  const present = (payoff: Dual): Dual => payoff.over(cash === undefined ? divisor : 1).times(discount(quotes, expiry));
  const expectedAmount = (): Dual => present(settle(addUp(random, known), cash));

  return {
    certain() {
      if (neverPays) return ZERO;
      return random.length === 0 || (alwaysPays && cash !== undefined) ? expectedAmount() : undefined;
    },
    formula() {
      if (quotes.assets.length > 1) return undefined;
      if (alwaysPays) return expectedAmount();
      if (random.length > 1) return undefined;
      // One price is left to chance, so this is a vanilla option, struck at what is known.
      const strike = known.times(-Math.sign(weights[random[0]]));
      const vanilla = { sign: Math.sign(weights[random[0]]), strike: 1, cash };
      const value = black(
        vanilla,
        term(random[0]).times(vanilla.sign).over(strike),
        variance(quotes, timeOf(random[0])),
      );
      return present(cash === undefined ? value.times(strike) : value);
    },
  };
}

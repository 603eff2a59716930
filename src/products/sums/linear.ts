// What Europeans, arithmetic Asians and sums of assets share: an amount that is linear in the prices.

import { Curve } from '../../market/curve.js';
import { logDiscount, type Quotes } from '../../market/quotes.js';
import { log } from '../../math/portable.js';
import { last } from '../../math/vector.js';
import type { Formulation } from '../../methods/problem.js';
import { widestVariance } from '../../models/law.js';
import type { Model, Paths } from '../../models/model.js';
import type { Warning } from '../../types/results.js';
import { besideKnown } from '../common/known-part.js';
import type { PathsOn, Product, Shortcuts } from '../common/product.js';
import { integrableDirection } from './direction.js';
import { isInTheMoney, linearPart, oppositeOf } from './parity.js';
import { isWide, sumProblem } from './payoff.js';
import { preintegratedSumProblem } from './preintegrated.js';
import type { SumTerms } from './terms.js';
import { linearValues } from './values.js';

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
  /** Whether today's weight stands for the first moments of a continuous average, and so ages with the rest. */
  isContinuous?: boolean;
}

/** Beyond this, the terms of a sum part ways, and no one direction carries it. Intervals began to fail at about 12. */
const MOST_INTEGRABLE_VARIANCE = 8;
const TOO_WIDE: Warning = {
  code: 'heavy-tail',
  message: "At this variance, preintegration leaves a heavy tail, so the price may be too low. Try method: 'auto'.",
};

export type Sums = [paths: Paths, options: SumTerms[]];

export function sumsOf({ expiry, cash, amounts }: LinearOption, paths: Paths, quotes: Quotes): Sums {
  const options = amounts.map(({ weights, today, constant, divisor, coefficient }) => ({
    weights,
    offset: today * quotes.assets[0].today + constant,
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

export function linearProduct(option: LinearOption, quotes: Quotes): Product {
  const { certain, formula } = linearValues(option, quotes);
  return {
    times: option.times,
    certain,
    plain: (paths, market) => sumProblem(...sumsOf(option, paths, market)),
    shortcuts: (pathsOn) => ({ formula, ...linearShortcuts(option, quotes, pathsOn) }),
    generalShortcuts: (pathsOn, model) => ({ rarePart: () => boundedPart(option, quotes, pathsOn, model) }),
  };
}

/** Where the price has no variance to speak of, a call is priced through its put, which is bounded. */
function boundedPart(option: LinearOption, quotes: Quotes, pathsOn: PathsOn, model: Model): Formulation | undefined {
  const isCall = option.cash === undefined && option.amounts[0].weights.every((weight) => weight >= 0);
  if (!isCall || !(quotes.rate instanceof Curve) || !model.hasHeavyTail?.(quotes, last(option.times))) return undefined;
  return (market) =>
    besideKnown(linearPart(option, market), [[1, sumProblem(...sumsOf(oppositeOf(option), pathsOn(market), market))]]);
}

/** `turn` restates the sums, on other normals, before they are preintegrated. */
export function linearShortcuts(
  option: LinearOption,
  quotes: Quotes,
  pathsOn: PathsOn,
  turn?: (sums: Sums, market: Quotes) => Sums,
): Shortcuts {
  const pose = (part: LinearOption, isPreintegrated: boolean): Formulation | undefined => {
    const sums = (market: Quotes): Sums => sumsOf(part, pathsOn(market), market);
    if (!isPreintegrated) return (market) => sumProblem(...sums(market));
    return preintegrate(turn ? (market) => turn(sums(market), market) : sums, quotes);
  };
  const doubt = (): Warning | undefined => {
    const { law } = pathsOn(quotes);
    return law.mean.length > 1 && widestVariance(law) > MOST_INTEGRABLE_VARIANCE ? TOO_WIDE : undefined;
  };
  return {
    conditionings: { preintegration: { pose: () => pose(option, true), changesSteps: turn !== undefined, doubt } },
    rarePart(isPreintegrated) {
      // On plain paths the optimal drift stays the papers' own, unless the tail is heavy.
      const paths = pathsOn(quotes);
      const rest =
        (isPreintegrated || isWide(paths)) && isInTheMoney(option, quotes, paths.law)
          ? pose(oppositeOf(option), isPreintegrated)
          : undefined;
      return (
        rest &&
        ((market) => besideKnown(linearPart(option, market), [[option.cash === undefined ? 1 : -1, rest(market)]]))
      );
    },
  };
}

import type { Quotes } from '../market/quotes.js';
import { log } from '../math/portable.js';
import { clamp, last, scaled, sum } from '../math/vector.js';
import { lawOf } from '../model/law.js';
import type { AsianContract } from '../types.js';
import { geometricAsianProduct, geometricControl } from './asian-geometric.js';
import { type Averaging, averagingOf } from './averaging.js';
import { type LinearAmount, type LinearOption, linearProduct, preintegrate, type Sums, sumsOf } from './linear.js';
import { type Product, vanillaOf } from './product.js';
import { type Timeline, timelineOf } from './timeline.js';

export function asianProduct(contract: AsianContract, quotes: Quotes): Product {
  const timeline = timelineOf(contract, quotes);
  const averaging = averagingOf(contract, timeline, quotes);
  const build = contract.average === 'geometric' ? geometricAsianProduct : arithmeticAsianProduct;
  return {
    gridBias: averaging.gridBias,
    geometricControl: () => geometricControl(contract, timeline, averaging, quotes),
    ...build(contract, timeline, averaging, quotes),
  };
}

function arithmeticAsianProduct(
  contract: AsianContract,
  timeline: Timeline,
  averaging: Averaging,
  quotes: Quotes,
): Product {
  const { sign, strike, cash } = vanillaOf(contract);
  const isFloating = contract.strike === 'floating';
  // A floating strike puts the average on the other side, against the final price.
  const side = isFloating ? -sign : sign;
  const amounts = averaging.averages.map(({ weights, today, total, coefficient }) => {
    const signed = scaled(weights, side);
    if (isFloating) signed[signed.length - 1] += sign * total;
    const constant = side * sum(timeline.past) - sign * strike * total;
    return { weights: signed, today: side * today, constant, divisor: total, coefficient };
  });
  const option: LinearOption = { times: averaging.times, expiry: contract.expiry, cash, amounts };
  const fine = linearProduct(option, quotes);
  const product = amounts.length > 1 ? { ...fine, ...exactWhereLinear(option, fine, quotes) } : fine;
  if (!isFloating) return { ...product, spotScale: (typical) => typical / spotLeverage(amounts[0], quotes) };
  return {
    ...product,
    preintegrated: () => preintegrate((market) => reversed(sumsOf(option, market), market), quotes),
  };
}

/** Today's fixing uses up a part of the strike, and the less that is left, the faster the spot moves the rest. */
function spotLeverage({ today, constant }: LinearAmount, { assets: [{ spot }] }: Quotes): number {
  return clamp(Math.abs(constant / (constant + today * spot)), 1, 100) || 1;
}

/** Where a continuous average's price is linear, Richardson's combination applies to the formulas too. */
function exactWhereLinear(option: LinearOption, fine: Product, quotes: Quotes): Pick<Product, 'certain' | 'formula'> {
  const combined = (price: (product: Product) => ReturnType<Product['certain']>) => () => {
    const first = price(fine);
    if (!first || option.cash !== undefined) return first;
    const second = price(linearProduct({ ...option, amounts: option.amounts.slice(1) }, quotes));
    return second
      ? first.times(option.amounts[0].coefficient).plus(second.times(option.amounts[1].coefficient))
      : first;
  };
  return { certain: combined((product) => product.certain()), formula: combined((product) => product.formula?.()) };
}

/**
 * With the final price as the unit of money, and time run backward, a floating strike is a fixed one
 * (Henderson and Wojakowski, 2002). The rows become the earlier fixings, and last of all, today.
 */
function reversed([{ mean, variance, steps }, options]: Sums, { assets: [{ spot }] }: Quotes): Sums {
  const backward = (values: Float64Array, today: number): Float64Array =>
    values.map((_, row) => (row < steps - 1 ? values[steps - 2 - row] : today));
  const remaining = backward(variance, 0).map((earlier) => last(variance) - earlier);
  const logRatios = backward(mean, log(spot)).map((earlier, row) => earlier - last(mean) - remaining[row]);
  const logForward = last(mean) + last(variance) / 2;
  const turned = options.map((terms) => ({
    ...terms,
    weights: backward(terms.weights, terms.offset / spot),
    offset: last(terms.weights),
    logFactor: terms.logFactor + logForward,
  }));
  return [lawOf(logRatios, remaining), turned];
}

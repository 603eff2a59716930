import * as v from 'valibot';
import { InputError } from '../input/error.js';
import { aPrice, between, increasing, isRecord, LIMITS, list, number, parse, record } from '../input/schema.js';
import type { Asset, Quote } from '../types/market.js';
import { correlationRoot } from './correlation.js';
import { Curve } from './curve.js';
import type { Quotes, Underlying } from './quotes.js';

function quote(low: number, high: number): v.GenericSchema<Quote> {
  const flat = number(`a number from ${low} to ${high}, or a curve { times, values }`, (x) => x >= low && x <= high);
  const curve = v.pipe(
    record({ times: increasing(1), values: list(between(low, high), 1, LIMITS.fixings) }),
    v.check(
      ({ times, values }) => times.length === values.length,
      ({ input }) => `must have a value for each time, but has ${input.values.length} for ${input.times.length}.`,
    ),
  );
  return v.lazy((value) => (isRecord(value) ? curve : flat));
}

const rate = quote(-100, 100);
const asset = { spot: aPrice, volatility: quote(0, 100), dividendYield: v.optional(rate) };
const coefficient = between(-1, 1);
// A matrix that was computed may stray from ±1 by rounding.
const matrix = list(
  list(
    number('a number from -1 to 1', (x) => Math.abs(x) <= 1 + 1e-12),
    1,
    LIMITS.assets,
  ),
  1,
  LIMITS.assets,
);
const oneAsset = record({ ...asset, rate });
const manyAssets = record({
  rate,
  assets: list(record(asset), 1, LIMITS.assets),
  correlation: v.lazy((value) => (Array.isArray(value) ? matrix : coefficient)),
});

export function checkMarket(input: unknown, expiry: number): Quotes {
  if (!isRecord(input) || !('assets' in input)) {
    const market = parse(oneAsset, input, 'market');
    return {
      rate: yieldCurve(market.rate, expiry, 'market.rate'),
      assets: [underlying(market, expiry, 'market')],
    };
  }
  const market = parse(manyAssets, input, 'market');
  return {
    rate: yieldCurve(market.rate, expiry, 'market.rate'),
    assets: market.assets.map((given, i) => underlying(given, expiry, `market.assets[${i}]`)),
    correlationRoot: correlationRoot(market.correlation, market.assets.length),
  };
}

function underlying(given: Asset, expiry: number, field: string): Underlying {
  const volatility = Curve.of(given.volatility);
  const fall = volatility.firstFallInVariance();
  if (fall !== undefined) {
    const problem = `must have a total variance, volatility²·time, that never falls, but it falls before time ${fall}.`;
    throw new InputError(`${field}.volatility`, problem);
  }
  const dividendYield = yieldCurve(given.dividendYield ?? 0, expiry, `${field}.dividendYield`);
  return { spot: given.spot, today: given.spot, volatility, dividendYield, dividends: [], field };
}

function yieldCurve(given: Quote, expiry: number, field: string): Curve {
  const curve = Curve.of(given);
  for (const time of curve.knotsTo(expiry)) {
    if (Math.abs(curve.accrued(time)) <= LIMITS.growth) continue;
    throw new InputError(
      field,
      `times the years must stay within ±${LIMITS.growth}, but reaches ${curve.accrued(time)}.`,
    );
  }
  return curve;
}

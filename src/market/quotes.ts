import { InputError } from '../input/error.js';
import type { Curve } from './curve.js';

export interface Underlying {
  spot: number;
  /** What a fixing today sees. It is the spot, unless theta holds it while the spot is bumped. */
  today: number;
  volatility: Curve;
  dividendYield: Curve;
  /** Cash dividends up to the expiry, in order. */
  dividends: readonly { time: number; amount: number }[];
  /** Where the caller gave it, for error messages. */
  field: string;
}

/** A market, checked. */
export interface Quotes {
  rate: Curve;
  assets: Underlying[];
  /** The symmetric root of the correlation matrix, by rows, for two assets or more. */
  correlationRoot?: Float64Array;
  /** The asset whose derivatives a formula carries, if not the first. */
  subject?: number;
  /** For theta: the years from today in which nothing happens any more. The curves allow for them. */
  elapsed?: number;
}

/** A total variance below this is taken for none. */
export const NO_VARIANCE = 1e-40;

export function logDiscount(quotes: Quotes, time: number): number {
  return -quotes.rate.accrued(time);
}

/** ln(forward ÷ spot). */
export function logGrowth(quotes: Quotes, asset: Underlying, time: number): number {
  return quotes.rate.accrued(time) - asset.dividendYield.accrued(time);
}

export function hasVariance(quotes: Quotes, time: number): boolean {
  return quotes.assets.some(({ volatility }) => volatility.variance(time) > NO_VARIANCE);
}

export function isFlat({ rate, assets }: Quotes): boolean {
  return rate.isFlat && assets.every((asset) => asset.volatility.isFlat && asset.dividendYield.isFlat);
}

/** The times up to `end` between which the first asset's drift and volatility are constant. */
export function knotsTo({ rate, assets: [asset] }: Quotes, end: number): number[] {
  const knots = [rate, asset.volatility, asset.dividendYield].flatMap((curve) => curve.knotsTo(end));
  return [...new Set(knots)].sort((a, b) => a - b);
}

export interface FlatQuotes {
  spot: number;
  volatility: number;
  /** rate − dividendYield. */
  growth: number;
}

/** For a method that is defined for one asset with flat quotes only. */
export function requireFlat(quotes: Quotes, method: string, field: string): FlatQuotes {
  const [asset] = quotes.assets;
  if (quotes.assets.length > 1) throw new InputError(field, `does not fit: ${method} is for one asset.`);
  if (!isFlat(quotes)) throw new InputError(field, `does not fit: ${method} needs flat quotes, not curves.`);
  return { spot: asset.spot, volatility: asset.volatility.accrued(1), growth: logGrowth(quotes, asset, 1) };
}

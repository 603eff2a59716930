// The moves of a market that the greeks are derivatives in.

import { Curve } from './curve.js';
import type { Quotes, Underlying } from './quotes.js';

function withAsset(quotes: Quotes, asset: number, changes: Partial<Underlying>): Quotes {
  return { ...quotes, assets: quotes.assets.map((own, k) => (k === asset ? { ...own, ...changes } : own)) };
}

export function shiftSpot(quotes: Quotes, asset: number, move: number, holdsToday = false): Quotes {
  const { spot, today } = quotes.assets[asset];
  return withAsset(quotes, asset, { spot: spot + move, today: holdsToday ? today : today + move });
}

export function shiftVolatility(quotes: Quotes, asset: number, move: number): Quotes {
  return withAsset(quotes, asset, { volatility: quotes.assets[asset].volatility.shifted(move) });
}

export function canShiftVolatility(quotes: Quotes, asset: number, move: number): boolean {
  return quotes.assets[asset].volatility.shifted(move).isValidVolatility;
}

export function shiftRate(quotes: Quotes, move: number): Quotes {
  return { ...quotes, rate: quotes.rate.shifted(move) };
}

export function canShiftRate({ rate }: Quotes, move: number): boolean {
  return rate instanceof Curve || Math.min(rate.process.start, rate.process.level) + move >= 0;
}

/** Every future time draws nearer, which is to say that the first step is shorter. */
export function shiftTime(quotes: Quotes, elapsed: number): Quotes {
  const assets = quotes.assets.map((asset) => ({
    ...asset,
    volatility: asset.volatility.after(elapsed),
    dividendYield: asset.dividendYield.after(elapsed),
  }));
  return { ...quotes, rate: quotes.rate.after(elapsed), assets, elapsed };
}

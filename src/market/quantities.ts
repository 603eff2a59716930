// The market's quantities, with their derivatives. Time passes for every date after today.

import { Dual } from '../math/dual.js';
import { logGrowth, type Quotes } from './quotes.js';

/** Also today's fixing. */
export function spot(quotes: Quotes, asset = 0): Dual {
  return new Dual(quotes.assets[asset].spot, Number(asset === (quotes.subject ?? 0)));
}

/** ln(forward ÷ spot). */
export function growth(quotes: Quotes, time: number, asset = 0): Dual {
  const { rate, assets } = quotes;
  const theta = time > 0 ? assets[asset].dividendYield.initial - rate.ageing(time) : 0;
  return new Dual(logGrowth(quotes, assets[asset], time), 0, 0, 0, rate.duration(time), theta);
}

export function initialGrowth({ rate, assets }: Quotes, asset = 0): number {
  return rate.initial - assets[asset].dividendYield.initial;
}

/** What dividends leave of a price at the least, as a share of the spot, so that it still has a logarithm. */
const RUINED = 1e-30;

/** With cash dividends it holds only where the price has no variance, since they stop at a price of 0. */
export function forward(quotes: Quotes, time: number, asset = 0): Dual {
  const { dividends } = quotes.assets[asset];
  let left = spot(quotes, asset);
  for (let k = 0; dividends[k]?.time <= time; k++) {
    left = left.minus(growth(quotes, dividends[k].time, asset).times(-1).exp().times(dividends[k].amount));
  }
  if (left.value <= 0) return Dual.of(RUINED * quotes.assets[asset].spot);
  return left.times(growth(quotes, time, asset).exp());
}

export function variance({ assets: [{ volatility }] }: Quotes, time: number): Dual {
  const theta = time > 0 ? -volatility.initial * volatility.initial : 0;
  return new Dual(volatility.variance(time), 0, 0, 2 * volatility.accrued(time), 0, theta);
}

/** rate·time. */
export function interest(quotes: Quotes, time: number): Dual {
  const { rate } = quotes;
  return new Dual(rate.accrued(time), 0, 0, 0, rate.duration(time), time > 0 ? -rate.ageing(time) : 0);
}

export function discount(quotes: Quotes, time: number): Dual {
  return interest(quotes, time).times(-1).exp();
}

// The market's quantities, with their derivatives. Time passes for every date after today.

import { Dual } from '../math/dual.js';
import { logDiscount, logGrowth, type Quotes } from './quotes.js';

/** Also today's fixing. */
export function spot(quotes: Quotes, asset = 0): Dual {
  return new Dual(quotes.assets[asset].spot, Number(asset === (quotes.subject ?? 0)));
}

/** ln(forward ÷ spot). */
export function growth(quotes: Quotes, time: number, asset = 0): Dual {
  const theta = time > 0 ? -initialGrowth(quotes, asset) : 0;
  return new Dual(logGrowth(quotes, quotes.assets[asset], time), 0, 0, 0, time, theta);
}

export function initialGrowth({ rate, assets }: Quotes, asset = 0): number {
  return rate.initial - assets[asset].dividendYield.initial;
}

export function forward(quotes: Quotes, time: number, asset = 0): Dual {
  return spot(quotes, asset).times(growth(quotes, time, asset).exp());
}

export function variance({ assets: [{ volatility }] }: Quotes, time: number): Dual {
  const theta = time > 0 ? -volatility.initial * volatility.initial : 0;
  return new Dual(volatility.variance(time), 0, 0, 2 * volatility.accrued(time), 0, theta);
}

/** rate·time. */
export function interest(quotes: Quotes, time: number): Dual {
  return new Dual(-logDiscount(quotes, time), 0, 0, 0, time, time > 0 ? -quotes.rate.initial : 0);
}

export function discount(quotes: Quotes, time: number): Dual {
  return interest(quotes, time).times(-1).exp();
}

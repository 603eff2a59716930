// The market's quantities, with their derivatives.

import { Dual } from '../math/dual.js';
import { logDiscount, logGrowth, type Quotes } from './quotes.js';

export function spot(quotes: Quotes, asset = 0): Dual {
  return new Dual(quotes.assets[asset].spot, 1);
}

/** ln(forward ÷ spot). */
export function growth(quotes: Quotes, time: number, asset = 0): Dual {
  return new Dual(logGrowth(quotes, quotes.assets[asset], time), 0, 0, 0, time);
}

export function forward(quotes: Quotes, time: number, asset = 0): Dual {
  return spot(quotes, asset).times(growth(quotes, time, asset).exp());
}

export function variance({ assets: [{ volatility }] }: Quotes, time: number): Dual {
  return new Dual(volatility.variance(time), 0, 0, 2 * volatility.accrued(time));
}

/** rate·time. */
export function interest(quotes: Quotes, time: number): Dual {
  return new Dual(-logDiscount(quotes, time), 0, 0, 0, time);
}

export function discount(quotes: Quotes, time: number): Dual {
  return interest(quotes, time).times(-1).exp();
}

import { discount, forward, variance } from '../../market/quantities.js';
import type { Quotes } from '../../market/quotes.js';
import type { Dual } from '../../math/dual.js';
import { black } from '../../models/normal/black.js';
import type { Vanilla } from '../../models/vanilla.js';

/** A European's price by Black's formula. */
export function vanillaValue(vanilla: Vanilla, expiry: number, quotes: Quotes): Dual {
  return black(vanilla, forward(quotes, expiry), variance(quotes, expiry)).times(discount(quotes, expiry));
}

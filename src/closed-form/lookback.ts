// Lookbacks that are watched at every instant, on flat quotes (Conze and Viswanathan, 1991).

import type { Quotes } from '../market/quotes.js';
import { black, normalCdf, normalDensity } from './black.js';
import { type Dual, ZERO } from './dual.js';
import { forward, growth, spot, variance } from './market.js';

// Gauss–Legendre on [0, 1].
const NODES = [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)];
const WEIGHTS = [5 / 18, 8 / 18, 5 / 18];

/**
 * The expected payoff, undiscounted, less what is locked in: a vanilla option struck at `level`, plus
 * what the extreme adds to it. `side` is 1 for a maximum and −1 for a minimum, and `level` is the
 * extreme so far, or a fixed strike that lies beyond that.
 */
export function continuousLookback(sign: number, side: number, level: Dual, expiry: number, quotes: Quotes): Dual {
  const total = variance(quotes, expiry);
  const deviation = total.sqrt();
  const carry = growth(quotes, expiry);
  const vanilla = black({ sign, strike: 1 }, forward(quotes, expiry).over(level), total).times(level);
  const distance = level.over(spot(quotes)).log();
  const z = distance.plus(carry).minus(total.times(0.5)).over(deviation).times(-side);
  const tilt = carry.times(2 * side).over(deviation);
  const reflection = distance.times(carry).times(2).over(total).exp();
  return vanilla.plus(spot(quotes).times(deviation).times(reflection).times(tiltedSlope(z, tilt)));
}

/**
 * (F(tilt) − F(0))/tilt for F(t) = exp(t·z + t²/2)·Φ(z + t). Where the rate nears the yield this is
 * 0/0, and is taken as the mean of F′ instead.
 */
function tiltedSlope(z: Dual, tilt: Dual): Dual {
  const factor = (t: Dual): Dual => t.times(z.plus(t.times(0.5))).exp();
  if (Math.abs(tilt.value) * (1 + Math.abs(z.value)) > 0.02) {
    return factor(tilt)
      .times(normalCdf(z.plus(tilt)))
      .minus(normalCdf(z))
      .over(tilt);
  }
  return NODES.reduce((mean, node, k) => {
    const x = z.plus(tilt.times(node));
    const slope = x.times(normalCdf(x)).plus(normalDensity(x));
    return mean.plus(factor(tilt.times(node)).times(slope).times(WEIGHTS[k]));
  }, ZERO);
}

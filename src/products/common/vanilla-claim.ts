import { Rule } from '../../generated/interface.js';
import { logDiscount, logGrowth, type Quotes } from '../../market/quotes.js';
import { log } from '../../math/portable.js';
import type { Claim } from '../../methods/quadrature/claim.js';
import { walkOf } from '../../models/normal/walk.js';
import type { Vanilla } from '../../models/vanilla.js';

/** A vanilla on the log of the price over today's spot, and ln of what 1 of its payoff is worth at `time`. */
export function inSpots({ sign, strike, cash }: Vanilla, time: number, quotes: Quotes): [Vanilla, logFactor: number] {
  const [{ spot }] = quotes.assets;
  return [{ sign, strike: strike / spot, cash }, logDiscount(quotes, time) + log(cash ?? spot)];
}

/** ln of what a vanilla that is paid at `time` is worth at most. */
export function logBoundOf({ sign, strike, cash }: Vanilla, time: number, quotes: Quotes): number {
  const [asset] = quotes.assets;
  const most = cash === undefined && sign > 0 ? log(asset.spot) + logGrowth(quotes, asset, time) : log(cash ?? strike);
  return most + logDiscount(quotes, time);
}

/** A European, whose rule never applies. */
export function vanillaClaim(
  vanilla: Vanilla,
  expiry: number,
  quotes: Quotes,
  times: ArrayLike<number> = [expiry],
): Claim {
  const [final, logFinal] = inSpots(vanilla, expiry, quotes);
  return {
    start: 0,
    moves: walkOf(quotes, times),
    rule: Rule.Absorb,
    lower: -Infinity,
    upper: Infinity,
    payoff: final,
    terms: () => undefined,
    final,
    logFinal,
    logBound: logBoundOf(vanilla, expiry, quotes),
  };
}

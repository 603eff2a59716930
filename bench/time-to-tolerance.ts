import { type AnyContract, type AnyMarket, type PriceOptions, price } from 'girsanov';
import { median, millisecondsOf, timeInTurns } from './timing.js';

export interface Timing {
  milliseconds: number;
  isExtrapolated: boolean;
}

const PILOT_PATHS = 49_152;
/** A run is cut off at about this many milliseconds. */
const BUDGET = 250;

/** A run that is cut off is extrapolated as if its error fell with the square root of its paths. */
export function timeToTolerance(
  contract: AnyContract,
  market: AnyMarket,
  method: PriceOptions['method'],
  relativeTolerance: number,
): Timing {
  const pilot = millisecondsOf(() => price(contract, market, { method, paths: PILOT_PATHS }));
  const maxPaths = PILOT_PATHS * 2 ** Math.max(Math.floor(Math.log2(BUDGET / pilot)), 0);
  const run = (seed: number): Timing => {
    const start = performance.now();
    const { relativeError, warnings } = price(contract, market, { method, relativeTolerance, maxPaths, seed });
    const milliseconds = performance.now() - start;
    const isTrusted = warnings.every(({ code }) => code === 'max-paths');
    const shortfall = Math.max(relativeError / relativeTolerance, 1);
    return { milliseconds: isTrusted ? milliseconds * shortfall ** 2 : Infinity, isExtrapolated: shortfall > 1 };
  };
  const first = run(0);
  if (first.milliseconds > 4 * BUDGET) return first;
  if (first.milliseconds < 20) return { milliseconds: timeInTurns([run], 15)[0], isExtrapolated: false };
  const runs = [first, run(1), run(2)];
  const middle = median(runs.map(({ milliseconds }) => milliseconds));
  return runs.find(({ milliseconds }) => milliseconds === middle) ?? first;
}

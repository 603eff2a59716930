// Greeks are finite differences on common random numbers: the same paths, valued on bumped markets.

import { InputError } from '../../input/error.js';
import type { Quotes } from '../../market/quotes.js';
import { log } from '../../math/portable.js';
import { clamp, last, norm } from '../../math/vector.js';
import type { Observation } from '../../models/model.js';
import type { GreekError } from '../../run/plan.js';
import type { Greek } from '../../types/options.js';
import { bestLogMass } from '../drift/mixture.js';
import type { Problem, Region } from '../problem.js';
import type { Combination, Valuation } from '../sampling/assemble.js';
import type { Sensitivity } from './sensitivity.js';

/** One input of the market, and the greeks that are derivatives in it. */
interface Bump {
  greeks: Greek[];
  /** The move over which the price changes by about its own size. */
  unit: number;
  market(move: number): Quotes;
  /** 1 or −1 if moves of this size are possible on that side only, or else 0. */
  forcedSide(size: number): number;
}

const DERIVATIVES = { jumps: 0, kinks: 1, smooth: 2 };
/** Steps, in units, by how many derivatives the payoff lacks. A rough payoff needs a wide one to keep its noise down. */
const STEPS = [0.004, 0.05, 0.2];

export function checkGreeks(greeks: readonly Greek[], quotes: Quotes): void {
  if (greeks.length > 0 && quotes.assets.length > 1) {
    throw new InputError('options.greeks', `are for one asset only, but the market has ${quotes.assets.length}.`);
  }
}

/**
 * How many deviations out the paths that matter lie. A region's shifts understate that where a bridge or a
 * formula does part of the work, but its mass does not. `simulated` may be just a correction's regions.
 */
export function depthOf({ ordinaryPrice }: Sensitivity, simulated: Region[], whole: () => Region[]): number {
  const distance = simulated[0]?.logMass > -Infinity ? norm(simulated[0].shifts) : 0;
  return ordinaryPrice === undefined ? distance : Math.max(distance, depthOfMass(ordinaryPrice, whole()));
}

/** A mass falls by half the square of its distance. */
function depthOfMass(ordinaryPrice: number, regions: Region[]): number {
  const deficit = log(ordinaryPrice) - bestLogMass(regions);
  return deficit > 0 && deficit < Infinity ? Math.sqrt(2 * deficit) : 0;
}

/**
 * Each bumped input takes its turn with the batches, so a batch values three markets at most, however
 * many greeks are asked for.
 */
export function planGreeks(
  wanted: readonly Greek[],
  { product, quotes }: { product: Sensitivity & Observation; quotes: Quotes },
  { regularity }: Problem,
  depth: number,
  base: Valuation,
  valueOn: (market: Quotes, turn: number) => Valuation,
): { output: Combination; error: GreekError }[] {
  const bumps = bumpsOf(product, quotes, depth).filter(({ greeks }) => greeks.some((greek) => wanted.includes(greek)));
  return bumps.flatMap((bump, turn) => {
    const greeks = bump.greeks.filter((greek) => wanted.includes(greek));
    const roughness = (order: number): number => Math.max(order - DERIVATIVES[regularity], 0);
    const step = STEPS[roughness(greeks.includes('gamma') ? 2 : 1)];
    const size = step * bump.unit;
    const side = bump.forcedSide(size);
    const [a, b] = side === 0 ? [-size, size] : [side * size, 2 * side * size];
    const valuations = [base, valueOn(bump.market(a), turn), valueOn(bump.market(b), turn)];
    return greeks.map((name) => {
      const isSecond = name === 'gamma';
      // The derivatives, at zero, of the parabola through the three values.
      const weights = isSecond
        ? [2 / (a * b), 2 / (a * (a - b)), 2 / (b * (b - a))]
        : [-(a + b) / (a * b), b / (a * (b - a)), a / (b * (a - b))];
      const perUnit = isSecond ? 1 / (bump.unit * bump.unit) : 1 / bump.unit;
      const truncation = side === 0 ? (step * step) / 6 : isSecond ? step : (step * step) / 3;
      const lacking = roughness(isSecond ? 2 : 1);
      const crossing = lacking === 0 ? 0 : perUnit / (lacking === 1 ? step : step * step);
      const parts = new Map(valuations.map((valuation, k) => [valuation, weights[k]]));
      return { output: { parts, turn }, error: { name, truncation, perUnit, crossing } };
    });
  });
}

function bumpsOf(product: Sensitivity & Observation, quotes: Quotes, depth: number): Bump[] {
  const [asset] = quotes.assets;
  const horizon = last(product.times) || 1;
  const deviationAt = (time: number): number => Math.sqrt(asset.volatility.variance(time));
  const deviation = clamp(deviationAt(horizon), 1e-6, 1);
  // An average's deviation is about that of the price a third of the way through its fixings.
  const typical = deviationAt(product.times[Math.floor(product.times.length / 3)]) || deviation;
  const spotScale = clamp(product.spotScale?.(typical) ?? typical, 1e-6, 1);
  const withAsset = (changes: Partial<typeof asset>): Quotes => ({ ...quotes, assets: [{ ...asset, ...changes }] });
  const steepness = Math.max(depth, 1);
  return [
    {
      greeks: ['delta', 'gamma'],
      unit: (asset.spot * spotScale) / steepness,
      market: (move) => withAsset({ spot: asset.spot + move }),
      forcedSide(size) {
        const edge = product.edges?.find(({ level }) => Math.abs(level - asset.spot) <= size);
        return edge ? Math.sign(asset.spot - edge.level) || edge.tieSide : 0;
      },
    },
    {
      greeks: ['vega'],
      unit: deviation / Math.sqrt(horizon) / (steepness * steepness),
      market: (move) => withAsset({ volatility: asset.volatility.shifted(move) }),
      forcedSide: (size) => (asset.volatility.shifted(-size).isValidVolatility ? 0 : 1),
    },
    {
      greeks: ['rho'],
      unit: deviation / horizon / steepness,
      market: (move) => ({ ...quotes, rate: quotes.rate.shifted(move) }),
      forcedSide: () => 0,
    },
  ];
}

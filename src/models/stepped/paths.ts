import * as calls from '../../generated/calls.js';
import type { Call } from '../../generated/interface.js';
import { CirRate } from '../../market/cir.js';
import { HestonVolatility } from '../../market/heston.js';
import type { Quotes } from '../../market/quotes.js';
import { logGrowth } from '../../market/quotes.js';
import { log } from '../../math/portable.js';
import { last, scaled } from '../../math/vector.js';
import type { Law } from '../law.js';
import type { DatedPaths, Observation } from '../model.js';
import { checkDeviation } from '../range.js';
import type { Grid } from './grid.js';
import { gridOf, timeGridOf } from './grid.js';
import { deviationsOf, motionOf, shortRateOf } from './motions.js';

/** Paths on a grid of times, for any mix of processes. The centre is the forward, before any cash dividend. */
export function steppedPaths(
  quotes: Quotes,
  { times: own, isWatched = false }: Observation,
  expiry: number,
): DatedPaths {
  const { rate, assets, halvings = 0 } = quotes;
  for (const asset of assets) checkDeviation(asset, asset.volatility.variance(last(own)));
  const coarsest = gridOf(quotes, own, expiry, 0);
  const grid = halvings > 0 ? gridOf(quotes, own, expiry, halvings) : coarsest;
  const seen = grid.ends.filter((end) => end <= last(own));
  const times = isWatched ? seen : own;
  let slot = 0;
  const slots = Int32Array.from(seen, (end) => (end > times[slot] ? ++slot : slot));
  const law = guideOf(quotes, coarsest);
  const centre = new Float64Array(assets.length * times.length).map((_, row) => {
    const asset = assets[Math.floor(row / times.length)];
    return log(asset.spot) + logGrowth(quotes, asset, times[row % times.length]);
  });
  const first = assets.reduceRight<Call<'Motion'> | undefined>(
    (next, asset) => motionOf(quotes, asset, grid, next),
    undefined,
  );
  return {
    assets: assets.length,
    steps: times.length,
    times,
    model: calls.stepped({
      steps: times.length,
      halvings,
      seenSteps: seen.length,
      slots,
      first: first as Call<'Motion'>,
      rate: rate instanceof CirRate ? shortRateOf(rate, grid) : undefined,
      isWatched,
    }),
    law,
    isNormal: false,
    centre: () => centre,
    grid: timeGridOf(quotes, coarsest, law.assets),
  };
}

/** About how much each factor's normals move a log price, which is all that sampling needs to rank them. */
function guideOf({ rate, assets, correlationRoot }: Quotes, grid: Grid): Law {
  const { ends, lengths } = grid;
  const factors = assets.flatMap((asset) => {
    const deviations = deviationsOf(asset, grid);
    if (!(asset.volatility instanceof HestonVolatility)) return [deviations];
    const { correlation } = asset.volatility;
    return [scaled(deviations, correlation), scaled(deviations, Math.sqrt(1 - correlation * correlation))];
  });
  if (rate instanceof CirRate) {
    factors.push(lengths.map((length, step) => rate.exposure(ends[step] - length / 2, last(ends)) * Math.sqrt(length)));
  }
  const deviations = Float64Array.from(factors.flatMap((factor) => [...factor]));
  let total = 0;
  const variance = deviations.map((deviation, row) => {
    total = deviation * deviation + (row % ends.length > 0 ? total : 0);
    return total;
  });
  return {
    assets: factors.length,
    steps: ends.length,
    mean: new Float64Array(variance.length),
    variance,
    deviations,
    correlationRoot: correlationRoot && padded(correlationRoot, assets.length, factors.length),
  };
}

/** The rate is independent of the assets. */
function padded(root: Float64Array, from: number, size: number): Float64Array {
  return new Float64Array(size * size).map((_, index) => {
    const [row, column] = [Math.floor(index / size), index % size];
    return row < from && column < from ? root[row * from + column] : Number(row === column);
  });
}

import { logGrowth, type Quotes } from '../../market/quotes.js';
import { log } from '../../math/portable.js';
import type { Law } from '../law.js';
import type { Model } from '../model.js';
import { normalPaths } from '../normal/paths.js';
import { checkDeviation } from '../range.js';

/** Black–Scholes with curves. */
export const blackScholesModel: Model = {
  isNormal: true,
  hasNormalSteps: true,
  paths: (quotes, { times }) => ({ ...normalPaths(blackScholesLaw(quotes, times)), times }),
};

function blackScholesLaw(quotes: Quotes, times: Float64Array): Law {
  const steps = times.length;
  const rows = quotes.assets.length * steps;
  const mean = new Float64Array(rows);
  const variance = new Float64Array(rows);
  const deviations = new Float64Array(rows);
  quotes.assets.forEach((asset, index) => {
    const logSpot = log(asset.spot);
    let before = 0;
    for (let step = 0, row = index * steps; step < steps; step++, row++) {
      const total = Math.max(asset.volatility.variance(times[step]), before);
      mean[row] = logSpot + logGrowth(quotes, asset, times[step]) - total / 2;
      variance[row] = total;
      deviations[row] = Math.sqrt(total - before);
      before = total;
    }
    checkDeviation(asset, before);
  });
  return { assets: quotes.assets.length, steps, mean, variance, deviations, correlationRoot: quotes.correlationRoot };
}

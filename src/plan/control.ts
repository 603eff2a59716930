import { refuseNamed } from '../input/named-methods.js';
import { Dual, ZERO } from '../math/dual.js';
import type { Control } from '../products/common/product.js';
import { sumLeg } from '../products/sums/payoff.js';
import type { Method } from '../types/options.js';
import type { Trade } from './trade.js';

export function controlOf(name: NonNullable<Method['control']>, trade: Trade): Control {
  if (name === 'underlying') return underlyingControl(trade);
  return trade.shortcuts.controls?.[name]?.() ?? refuseNamed(name);
}

/** The last simulated price, or for several assets, the weighted sum of theirs. */
function underlyingControl({ quotes, product }: Trade): Control {
  const steps = product.times.length;
  const weights = new Float64Array(quotes.assets.length * steps);
  quotes.assets.forEach((_, asset) => {
    weights[(asset + 1) * steps - 1] = product.holdings?.[asset] ?? 1;
  });
  return {
    leg: (centre) => sumLeg({ weights, offset: 0, isDigital: false, logFactor: 0, coefficient: 1 }, centre, 'linear'),
    mean: ({ mean, variance }) =>
      weights.reduce(
        (total: Dual, weight, row) =>
          weight === 0
            ? total
            : total.plus(
                Dual.of(mean[row] + variance[row] / 2)
                  .exp()
                  .times(weight),
              ),
        ZERO,
      ),
  };
}

import { Dual, ZERO } from '../closed-form/dual.js';
import type { Control } from '../contracts/product.js';
import type { Trade } from '../contracts/trade.js';
import { refuseMethod } from '../input/error.js';
import { sumLeg } from '../payoffs/sum.js';
import type { Method } from '../types.js';

export function controlOf(name: NonNullable<Method['control']>, trade: Trade): Control {
  if (name === 'underlying') return underlyingControl(trade);
  return trade.product.geometricControl?.() ?? refuseMethod('the geometric control is for Asian options');
}

/** The last simulated price, or for several assets, the weighted sum of theirs. */
function underlyingControl({ contract, quotes, product }: Trade): Control {
  const steps = product.times.length;
  const weights = new Float64Array(quotes.assets.length * steps);
  quotes.assets.forEach((_, asset) => {
    weights[(asset + 1) * steps - 1] = (contract.kind === 'basket' ? contract.weights?.[asset] : undefined) ?? 1;
  });
  return {
    leg: (_law, centre) =>
      sumLeg({ weights, offset: 0, isDigital: false, logFactor: 0, coefficient: 1 }, centre, 'linear'),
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

import type { Quotes } from '../../market/quotes.js';
import { aimOf, type Product, vanillaOf } from '../common/product.js';
import { timelineOf } from '../common/timeline.js';
import { strikeShifts } from '../sums/strike-drift.js';
import { arithmeticAsianProduct } from './arithmetic.js';
import { averagingOf } from './averaging.js';
import type { AsianContract } from './contract.js';
import { geometricAsianProduct, geometricControl, geometricShortcuts } from './geometric.js';
import { guasoniRobertson } from './guasoni-robertson.js';

export function asianProduct(contract: AsianContract, quotes: Quotes): Product {
  const timeline = timelineOf(contract, quotes);
  const averaging = averagingOf(contract, timeline, quotes);
  const build = contract.average === 'geometric' ? geometricAsianProduct : arithmeticAsianProduct;
  const product = build(contract, timeline, averaging, quotes);
  return {
    ...product,
    seesToday: timeline.includesToday && !timeline.isContinuous,
    aim: aimOf(contract),
    gridBias: averaging.gridBias,
    generalShortcuts: (pathsOn, model) => ({
      ...product.generalShortcuts?.(pathsOn, model),
      ...geometricShortcuts(contract, timeline, averaging, quotes, model),
    }),
    shortcuts: (pathsOn) => ({
      ...product.shortcuts?.(pathsOn),
      controls: { geometric: () => geometricControl(contract, timeline, averaging, quotes) },
      drifts: {
        'guasoni-robertson': (field) =>
          Float64Array.from(guasoniRobertson(contract, quotes, product, {}, field).shifts),
        ...(contract.strike !== 'floating' && { strike: () => strikeShifts(vanillaOf(contract), pathsOn(quotes).law) }),
      },
    }),
  };
}

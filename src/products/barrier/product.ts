import type { Quotes } from '../../market/quotes.js';
import { aimOf, type Product, vanillaOf } from '../common/product.js';
import { stepTimes, timelineOf } from '../common/timeline.js';
import { levelScale, ordinaryPrice } from '../common/watched-level.js';
import { certainBarrier } from './certain.js';
import type { BarrierContract } from './contract.js';
import { BarrierPayoffs } from './payoffs.js';
import { barrierShortcuts } from './shortcuts.js';
import { type BarrierTerms, hasTouched } from './terms.js';

export function barrierProduct(contract: BarrierContract, quotes: Quotes): Product {
  const terms: BarrierTerms = {
    vanilla: vanillaOf(contract),
    level: contract.barrier,
    side: contract.direction === 'down' ? 1 : -1,
    knockIn: contract.knock === 'in',
    rebate: contract.rebate ?? 0,
  };
  const timeline = timelineOf(contract, quotes);
  const isTouched = hasTouched(terms, timeline, quotes);
  return {
    times: stepTimes(timeline, true),
    isWatched: timeline.isContinuous,
    certain: () => certainBarrier(terms, timeline, quotes),
    plain: (paths, market) => new BarrierPayoffs(terms, timeline, paths, market).plain(),
    shortcuts: (pathsOn) => barrierShortcuts(terms, timeline, quotes, pathsOn),
    seesToday: timeline.includesToday,
    aim: aimOf(contract),
    spotScale: () => levelScale(isTouched ? Infinity : terms.level, timeline, quotes),
    edges: timeline.includesToday ? [{ level: terms.level, tieSide: -terms.side }] : [],
    ordinaryPrice: ordinaryPrice(contract, quotes),
  };
}

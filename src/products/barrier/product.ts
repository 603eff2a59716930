import type { Quotes } from '../../market/quotes.js';
import type { OptionTerms } from '../../types/terms.js';
import { aimOf, type Product, vanillaOf } from '../common/product.js';
import { stepTimes, type Timeline, timelineOf } from '../common/timeline.js';
import { levelScale, ordinaryPrice } from '../common/watched-level.js';
import { certainBarrier } from './certain.js';
import { barrierSolvers } from './claim.js';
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
  return {
    ...knockProduct(contract, terms, timeline, quotes),
    shortcuts: (pathsOn) => barrierShortcuts(terms, timeline, quotes, pathsOn),
  };
}

/** What one barrier and two have in common. */
export function knockProduct(
  contract: OptionTerms & { strike: number },
  terms: BarrierTerms,
  timeline: Timeline,
  quotes: Quotes,
): Product {
  const { level, side, farLevel } = terms;
  const edges = [{ level, tieSide: -side }, ...(farLevel === undefined ? [] : [{ level: farLevel, tieSide: side }])];
  const isTouched = hasTouched(terms, timeline, quotes);
  return {
    times: stepTimes(timeline, true),
    isWatched: timeline.isContinuous,
    certain: () => certainBarrier(terms, timeline, quotes),
    plain: (paths, market) => new BarrierPayoffs(terms, timeline, paths, market).plain(),
    solvers: () => barrierSolvers(terms, timeline, quotes),
    seesToday: timeline.includesToday,
    aim: aimOf(contract),
    spotScale: () => Math.min(...edges.map((edge) => levelScale(isTouched ? Infinity : edge.level, timeline, quotes))),
    edges: timeline.includesToday ? edges : [],
    ordinaryPrice: ordinaryPrice(contract, quotes),
  };
}

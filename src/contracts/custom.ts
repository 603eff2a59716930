import { searchRegions } from '../drift/search.js';
import { call, Input } from '../kernel/program.js';
import { logDiscount, type Quotes } from '../market/quotes.js';
import { last } from '../math/vector.js';
import { blackScholesLaw } from '../model/black-scholes.js';
import { pullBack } from '../model/law.js';
import type { CustomContract } from '../types.js';
import type { Problem, Product } from './product.js';
import { stepTimes, timelineOf } from './timeline.js';

export function customProduct(contract: CustomContract, quotes: Quotes): Product {
  const timeline = timelineOf(contract, quotes);
  const times = stepTimes(timeline, false);
  const deviationAt = (time: number): number => Math.sqrt(quotes.assets[0].volatility.variance(time));
  return {
    times,
    certain: () => undefined,
    plain(market) {
      const law = blackScholesLaw(market, times);
      const spots = timeline.includesToday ? Float64Array.from(market.assets, ({ spot }) => spot) : undefined;
      const problem: Problem = {
        law,
        regularity: 'jumps',
        isLocal: true,
        hosts: [{ evaluate: contract.payoff, arrays: law.assets, length: timeline.count, field: 'contract.payoff' }],
        legs(centre) {
          const payoff = call('hostPayoff', 0, Input.price, centre, spots, timeline.times.length);
          return [{ payoff, logFactor: logDiscount(market, contract.expiry), coefficient: 1 }];
        },
        gradient: () =>
          pullBack(
            law,
            law.mean.map((_, row) => Number((row + 1) % law.steps === 0)),
          ),
        regions: (seed) => searchRegions(problem, seed),
      };
      return problem;
    },
    // The payoff may jump at the first fixing, so the spot is bumped by only a part of that step.
    spotScale: () =>
      Math.min(deviationAt(last(times)), Math.max(2 * deviationAt(times[0]), deviationAt(last(times)) / 50)),
  };
}

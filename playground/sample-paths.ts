// Paths to draw, from the kernel itself: a custom payoff that copies what it is shown.

import { optimalDrift, price } from 'girsanov';
import type { Call } from './call.js';

export interface SamplePath {
  points: [time: number, level: number][];
  pays: boolean;
}

const PATHS = 60;
const STEPS = 126;

export function samplePaths({
  contract: given,
  market,
  options: { seed = 0 },
}: Call): [before: SamplePath[], after: SamplePath[]] {
  // A picture needs no more fixings than it has room for.
  const fixings = 'fixings' in given ? Math.min(Number(given.fixings) || STEPS, STEPS) : 1;
  const contract = 'fixings' in given ? { ...given, fixings } : given;
  const substeps = Math.ceil(STEPS / fixings);
  const spots = 'assets' in market ? market.assets.map(({ spot }) => spot) : [market.spot];

  const draw = (shifts: number[] | undefined, count: number, stream: number): SamplePath[] => {
    const paths: SamplePath[] = [];
    const payoff = (...assets: Float64Array[]): number => {
      const levels = [spots, ...Array.from(assets[0], (_, step) => assets.map((path) => path[step]))].map((prices) =>
        levelOf(contract, prices),
      );
      const observed = levels.filter((_, step) => step > 0 && step % substeps === 0);
      paths.push({
        points: levels.map((level, step) => [(contract.expiry * step) / (levels.length - 1), level]),
        pays: pays(contract, observed),
      });
      return 1;
    };
    const drift = shifts?.flatMap((shift) => Array<number>(substeps).fill(shift / Math.sqrt(substeps)));
    price({ kind: 'custom', expiry: contract.expiry, fixings: fixings * substeps, payoff }, market, {
      method: { drift },
      paths: PATHS,
      seed: (seed % 1e6) + stream,
    });
    return paths.slice(0, count);
  };

  let covered = 0;
  const after = optimalDrift(contract, market).mixture.flatMap(({ shifts, probability }, k) => {
    const start = Math.round(PATHS * covered);
    covered += probability;
    return draw(shifts, Math.round(PATHS * covered) - start, k);
  });
  return [draw(undefined, PATHS, 0), after];
}

function levelOf(contract: Call['contract'], prices: number[]): number {
  if (contract.kind !== 'basket') return prices[0];
  const amounts = prices.map((value, asset) => value * (contract.weights?.[asset] ?? 1));
  return contract.of === 'sum' ? amounts.reduce((sum, amount) => sum + amount) : Math[contract.of](...amounts);
}

/** Whether the option ends in the money, rebates aside. */
function pays(contract: Call['contract'], levels: number[]): boolean {
  const final = levels[levels.length - 1];
  const isCall = contract.type === 'call';
  let statistic = final;
  if (contract.kind === 'asian') {
    const [into, back] = contract.average === 'geometric' ? [Math.log, Math.exp] : [Number, Number];
    statistic = back(levels.reduce((sum, level) => sum + into(level), 0) / levels.length);
  } else if (contract.kind === 'lookback') {
    statistic = isCall === (contract.strike === 'floating') ? Math.min(...levels) : Math.max(...levels);
  } else if (contract.kind === 'barrier') {
    const hasTouched = levels.some((level) =>
      contract.direction === 'up' ? level >= contract.barrier : level <= contract.barrier,
    );
    if (hasTouched !== (contract.knock === 'in')) return false;
  }
  const amount = contract.strike === 'floating' ? final - statistic : statistic - contract.strike;
  return isCall ? amount > 0 : amount < 0;
}

// How often a 95% interval holds the truth, stopping rule included.
//
//   npm run bench:coverage -- [seeds] [set] [part of a row's name]
//
// The sets are below. With none named, all run.

import { type AnyGreek, type PriceOptions, type PriceResult, price } from 'girsanov';
import { labelOf, type Row, referenceRows } from './reference.js';

const [seeds, chosen, filter = ''] = [Number(process.argv[2] ?? 200), process.argv[3], process.argv[4]];
const LOOSE = 1e-2;

interface Trial {
  name: string;
  options(row: Row): PriceOptions;
}

/** A tolerance that a round only just meets is the worst case: the lucky variances stop, and the rest go on. */
function tight(paths: number, base: PriceOptions = {}): Trial {
  return {
    name: 'tight',
    options({ contract, market }) {
      const { relativeError } = price(contract, market, { ...base, paths, seed: seeds });
      return { ...base, relativeTolerance: Math.max(relativeError, 1e-7) };
    },
  };
}

const loose = (base: PriceOptions = {}): Trial => ({
  name: 'loose',
  options: () => ({ ...base, relativeTolerance: LOOSE }),
});
const greeksOf = (row: Row): AnyGreek[] => Object.keys(row.greeks ?? {}) as AnyGreek[];

const SETS: Record<string, { rows(): Row[]; trials: Trial[] }> = {
  quadrature: { rows: () => referenceRows('quadrature'), trials: [loose(), tight(6144)] },
  random: { rows: () => referenceRows('random-quadrature'), trials: [loose(), tight(6144)] },
  greeks: {
    rows: () => [...referenceRows('greeks'), ...referenceRows('products')].filter((row) => row.greeks),
    trials: [
      { name: 'default', options: (row) => ({ greeks: greeksOf(row) }) },
      { name: '200,000 paths', options: (row) => ({ greeks: greeksOf(row), paths: 200_000 }) },
    ],
  },
};

/** Whether each of a result's figures holds its reference, by name. Assets count together. */
function holdings(result: PriceResult, row: Row): [string, boolean][] {
  // In logarithms, for the prices that underflow. A reference has about nine digits.
  const miss = Math.abs(Math.expm1((row.logPrice ?? Math.log(row.price)) - result.logPrice));
  if (!result.greeks)
    return [['price', miss <= result.relativeError + (row.tolerance ? row.tolerance / row.price : 1e-9)]];
  return greeksOf(row).flatMap((name) =>
    [row.greeks?.[name] ?? []].flat().map((value, asset): [string, boolean] => {
      const greeks: PriceResult['greeks'] = result.assetGreeks?.[asset] ?? result.greeks;
      const [low, high] = greeks?.[name]?.interval ?? [Number.NaN, Number.NaN];
      const slack = row.greeksTolerance?.[name] ?? 0;
      return [name, low - slack <= value && value <= high + slack];
    }),
  );
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function measure(row: Row, options: PriceOptions): { shares: [string, number][]; paths: number } {
  const results = Array.from({ length: seeds }, (_, seed) => price(row.contract, row.market, { ...options, seed }));
  const held = results.flatMap((result) => holdings(result, row));
  const names = [...new Set(held.map(([name]) => name))];
  return {
    shares: names.map((name) => [name, mean(held.filter(([own]) => own === name).map(([, holds]) => Number(holds)))]),
    paths: mean(results.map(({ paths }) => paths)),
  };
}

for (const [set, { rows, trials }] of Object.entries(SETS).filter(([name]) => name === (chosen ?? name))) {
  const all: number[][] = trials.map(() => []);
  for (const row of rows().filter((own) => labelOf(own).includes(filter))) {
    if (price(row.contract, row.market, { ...trials[0].options(row), maxPaths: 1 }).method === 'closed-form') continue;
    const cells = trials.map((trial, k) => {
      const { shares, paths } = measure(row, trial.options(row));
      all[k].push(...shares.map(([, share]) => share));
      return `${trial.name}, ${paths.toFixed(0)} paths: ${shares.map(([name, share]) => `${name} ${percent(share)}`).join(' ')}`;
    });
    console.log(`${labelOf(row).padEnd(48)} ${cells.join(' | ')}`);
  }
  all.forEach((shares, k) => {
    const summary = `${percent(mean(shares))} pooled and ${percent(Math.min(...shares))} at worst`;
    console.log(`${set}, ${trials[k].name}: ${summary}, over ${shares.length} figures and ${seeds} seeds.`);
  });
}

// How often the 95% interval of `auto` holds the true price, stopping rule included.
//
//   npm run bench:coverage -- [seeds] [quadrature | random-quadrature]

import { price } from 'girsanov';
import { labelOf, type Row, referenceRows } from './reference.js';

const seeds = Number(process.argv[2] ?? 1000);
const file = process.argv[3] === 'random-quadrature' ? 'random-quadrature' : 'quadrature';
const LOOSE = 1e-2;
const TIGHT_PATHS = 6144;

function coverage({ contract, market, logPrice }: Row, relativeTolerance: number): { share: number; paths: number } {
  let held = 0;
  let paths = 0;
  for (let seed = 0; seed < seeds; seed++) {
    const result = price(contract, market, { relativeTolerance, seed });
    // In logarithms, for the prices that underflow. The reference has about nine digits.
    if (Math.abs(Math.expm1(logPrice - result.logPrice)) <= result.relativeError + 1e-9) held++;
    paths += result.paths;
  }
  return { share: held / seeds, paths: paths / seeds };
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`.padStart(6);
const shares: [number[], number[]] = [[], []];
console.log(`${'row'.padEnd(56)}loose (${LOOSE})   paths    tight   at        paths`);
for (const row of referenceRows(file)) {
  const pilot = price(row.contract, row.market, { paths: TIGHT_PATHS, seed: seeds });
  if (pilot.method === 'closed-form') continue;
  // A tolerance that a round only just meets is the worst case: the lucky variances stop, and the rest go on.
  const tight = Math.min(Math.max(pilot.relativeError, 1e-7), LOOSE / 2);
  const [loosely, tightly] = [coverage(row, LOOSE), coverage(row, tight)];
  shares[0].push(loosely.share);
  shares[1].push(tightly.share);
  const paths = (count: number): string => count.toFixed(0).padStart(9);
  console.log(
    `${labelOf(row).padEnd(56)}${percent(loosely.share)}     ${paths(loosely.paths)}   ${percent(tightly.share)}   ${tight.toExponential(1)}${paths(tightly.paths)}`,
  );
}
shares.forEach((all, k) => {
  const pooled = all.reduce((sum, share) => sum + share) / all.length;
  console.log(
    `${k === 0 ? 'Loose' : 'Tight'}: ${percent(pooled)} pooled and ${percent(Math.min(...all))} at worst, over ${all.length} simulated rows and ${seeds} seeds.`,
  );
});

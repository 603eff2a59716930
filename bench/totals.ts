// How often the interval of `girsanov risk` holds the true total of simulated trades, long and short.
//
//   npm run bench:totals -- [seeds]

import { execFileSync } from 'node:child_process';
import type { Estimate } from 'girsanov';
import { referenceRows } from './reference.js';

const seeds = Number(process.argv[2] ?? 200);
const rows = referenceRows('quadrature').filter(({ group }) => group === 'headline');
// In each book the trades share a seed, and each seed is a group of its own.
const BOOKS: Record<string, number[]> = {
  long: rows.map(() => 1),
  'long and short': rows.map((_, k) => (k % 2 ? -30 : 10)),
};

for (const [name, quantities] of Object.entries(BOOKS)) {
  const trades = Array.from({ length: seeds }, (_, seed) =>
    rows.map(({ contract, market }, k) => ({ ...contract, ...market, seed, quantity: quantities[k] })),
  );
  const truth = rows.reduce((total, { price }, k) => total + quantities[k] * price, 0);
  for (const method of ['auto', 'crude']) {
    const command = `dist/cli.js risk - --json --by seed --greeks none --paths 12288 --method ${method}`.split(' ');
    const totals: { value: Estimate }[] = JSON.parse(
      execFileSync(process.execPath, command, { input: JSON.stringify(trades.flat()), stdio: 'pipe' }).toString(),
    );
    const held = totals.filter(({ value: { interval } }) => interval[0] <= truth && truth <= interval[1]).length;
    console.log(
      `${rows.length} trades, ${name}, by ${method}: the interval holds in ${held} of ${totals.length} seeds.`,
    );
  }
}

import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { price } from 'girsanov';
import { expect, it } from 'vitest';
import { girsanov, scratchFolder } from '../../support/cli.js';
import { ASIAN, MARKET } from '../../support/reference.js';

const { folder, save } = scratchFolder();
const HEADER = 'id,kind,type,strike,expiry,fixings,spot,rate,vol';
const row = (id, strike = 70) => `${id},asian,call,${strike},1,12,50,5%,25%`;
const book = (...rows) => `${[HEADER, ...rows].join('\n')}\n`;
const expected = (strike) => price({ ...ASIAN, fixings: 12, strike }, MARKET).price;
const rowsOf = ({ stdout }) => parse(stdout, { columns: true });

it('keeps the order, and prices each trade as it would be alone', () => {
  const strikes = Array.from({ length: 300 }, (_, k) => 40 + ((7 * k) % 40));
  const run = girsanov('price', book(...strikes.map((strike, id) => row(id, strike))));
  expect(rowsOf(run).map(({ id, price }) => [Number(id), Number(price)])).toEqual(
    strikes.map((strike, id) => [id, expected(strike)]),
  );
  expect(run.stderr.match(/"id"/g)).toHaveLength(1);
  expect(run.status).toBe(0);
});

it('prices the rest of a book with bad rows, and says where they are', () => {
  const run = girsanov(
    'price -',
    book(row('a', 'seventy'), '', row('b'), `${row('c')},extra`, row('d').replace('25%', '25')),
  );
  const [a, b, c, d] = rowsOf(run);
  expect(a).toMatchObject({ price: '', error: expect.stringMatching(/^line 2, column strike: .*seventy/) });
  expect(b).toMatchObject({ price: String(expected(70)), error: '' });
  expect(c.error).toMatch(/^line 5: .*10 cells/);
  expect(d.error).toMatch(/^line 6, column vol: .*percent/);
  expect(run.status).toBe(1);
});

it('takes a missing column from a flag, and hints at a misspelt one', () => {
  const run = girsanov(
    'price --rate 5% --vol 25% --json',
    'kind,type,strike,expiry,fixings,spot,dividend yeild\nasian,call,70,1,12,50,1%\n',
  );
  expect(JSON.parse(run.stdout)).toMatchObject([{ price: expected(70), 'dividend yeild': '1%' }]);
  expect(run.stderr).toMatch(/did you mean dividendYield/);
});

it('reads JSON, flat or as calls, in an array or a line each', () => {
  const contract = { ...ASIAN, fixings: 12 };
  const trades = [
    { id: 1, ...contract, ...MARKET },
    { id: 2, contract, market: MARKET },
  ];
  for (const text of [JSON.stringify(trades, null, 2), trades.map((trade) => JSON.stringify(trade)).join('\n')]) {
    expect(JSON.parse(girsanov('price --json', text).stdout)).toMatchObject(
      [1, 2].map((id) => ({ id, price: expected(70) })),
    );
  }
});

it('keeps text from becoming a formula', () => {
  const ids = rowsOf(girsanov('price', book(row('=1+1'), row('@SUM(A1)'), row('-2+3'), row('-2')))).map(({ id }) => id);
  expect(ids).toEqual(["'=1+1", "'@SUM(A1)", "'-2+3", '-2']);
});

it('refuses an endless row, and leaves a good output file as it was', () => {
  const output = save('priced.csv', 'good');
  const run = girsanov(['price', save('long.csv', book(row('a'), 'x'.repeat(3e6))), '--output', output]);
  expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(/line 3 .*1048576/) });
  expect(readFileSync(output, 'utf8')).toBe('good');
  expect(readdirSync(folder).sort()).toEqual(['long.csv', 'priced.csv']);
});

it('writes over its own book, and reads that output again', () => {
  const file = save('own.csv', book(row('a')));
  expect(girsanov(['price', file, '--output', file]).status).toBe(0);
  expect(rowsOf(girsanov(['price', file]))).toMatchObject([{ id: 'a', price: String(expected(70)) }]);
});

import { expect, it } from 'vitest';
import { CALL, priceBook } from '../../support/cli.js';
import { percent, serial, workbook } from '../../support/workbook.js';

const HEADER = ['kind', 'type', 'strike', 'expiry', 'spot', 'rate', 'vol %', 'as of', 'dividend yield'];
const row = (volatility, dividendYield = '') => [
  'european',
  'call',
  102,
  0.75,
  100,
  percent(0.04),
  volatility,
  '',
  dividendYield,
];

it('applies a percent once, and counts the time of day', () => {
  const intraday = ['european', 'call', 100, serial(46465 + 16 / 24), 100, 0.04, 25, serial(46465 + 9.5 / 24)];
  const { rows } = priceBook(workbook({ Book: [HEADER, row(25), row(percent(0.25)), intraday] }));
  expect(rows.map(({ price }) => price)).toEqual(
    [CALL.price, CALL.price, 0.27316016265823606].map((value) => expect.closeTo(value, 9)),
  );
});

it('takes neither an error nor a formula with no value for an empty cell', () => {
  const cells = [
    { attributes: 't="e"', body: '<v>#REF!</v>' },
    { attributes: '', body: '<f>A1</f><v></v>' },
  ];
  const { rows } = priceBook(workbook({ Book: [HEADER, ...cells.map((cell) => row(25, cell))] }));
  expect(rows.map(({ error }) => error.message)).toEqual([
    expect.stringMatching(/#REF/),
    expect.stringMatching(/formula/),
  ]);
});

it('takes the sheet with a header, or the one that is named', () => {
  const book = workbook({ Cover: [['Desk']], One: [HEADER, row(25)], Two: [HEADER, row(25), row(30)] });
  expect(priceBook(book)).toMatchObject({ rows: [{ line: 2 }], stderr: expect.stringMatching(/only "One".*--sheet/) });
  expect(priceBook(book, '--sheet', 'two').rows).toHaveLength(2);
  expect(priceBook(book, '--sheet', 'Three').stderr).toMatch(/--sheet must be one of "Cover", "One", "Two"/);
});

it('refuses a workbook that is too large unpacked, or cut short', () => {
  const sheets = { Book: [HEADER, row(25)] };
  const large = workbook(sheets, { 'xl/padding.xml': Buffer.alloc(201 * 2 ** 20) });
  expect(priceBook(large)).toMatchObject({ status: 2, stderr: expect.stringMatching(/limit of 200 MB/) });
  expect(priceBook(workbook(sheets).subarray(0, 300))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/workbook/),
  });
});

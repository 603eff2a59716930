import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { priceBook } from '../../support/cli.js';
import { fixture } from '../../support/reference.js';
import { workbook } from '../../support/workbook.js';

const run = (book, args) => priceBook(book, ...args);

function expectPrices({ stdout, stderr, status }, prices) {
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).map(({ price }) => price)).toEqual(prices.map((value) => expect.closeTo(value, 9)));
}

it.each(fixture('books/cases'))('$why', ({ text, file, args, prices, says, orSays }) => {
  const outcome = run(text ?? readFileSync(`test/fixtures/books/${file}`), args);
  if (says || orSays) expect(outcome.stderr).toMatch(new RegExp(`(?:warning|error): .*(?:${says ?? orSays})`));
  else expectPrices(outcome, prices);
});

describe.each(fixture('books/layouts'))('$file', ({ file, args, prices }) => {
  const text = readFileSync(file, 'utf8');
  const rows = parse(text, { relax_column_count: true });
  const change = (each) => rows.map((row) => row.map(each));
  const swapMarks = (cell) => (/^[(\d.,)]+$/.test(cell) ? cell.replace(/[.,]/g, (m) => (m === '.' ? ',' : '.')) : cell);

  it.each([
    ['as it is', text],
    ['in UTF-16 with tabs', iconv.encode(stringify(rows, { delimiter: '\t' }), 'utf16le', { addBOM: true })],
    ['with semicolons and decimal commas', stringify(change(swapMarks), { delimiter: ';', record_delimiter: '\r\n' })],
    ['as a workbook', workbook({ Sheet1: change((cell) => (/^[\d.]+$/.test(cell) ? Number(cell) : cell)) })],
  ])('prices %s', (_, book) => expectPrices(run(book, args), prices));
});

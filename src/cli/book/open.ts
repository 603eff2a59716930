// From a path to a book, whatever its form.

import { createReadStream, statSync } from 'node:fs';
import { UsageError } from '../output/errors.js';
import { note } from '../output/terminal.js';
import type { Settings } from '../trade/settings.js';
import type { ColumnReader } from './columns.js';
import { decode } from './decode.js';
import { readCsv } from './read-csv.js';
import { readJson } from './read-json.js';
import { type Book, ROW_LIMIT } from './row.js';

const SIGNATURES = { zip: '504b0304', oldOffice: 'd0cf11e0' };

export async function openBook(source: string, settings: Settings, reader: ColumnReader): Promise<Book> {
  const file = source === '-' ? undefined : statSync(source, { throwIfNoEntry: false });
  if (source !== '-' && (!file || file.isDirectory())) throw new UsageError(`There is no book at ${source}.`);
  // Small reads keep the count of bytes close to the rows that are done, for the progress bar.
  const stream = source === '-' ? process.stdin : createReadStream(source, { highWaterMark: 4096 });
  const { signature, bytes } = await peek(stream[Symbol.asyncIterator]());
  if (signature === SIGNATURES.oldOffice)
    throw new UsageError('The book is an .xls workbook, or has a password. Save it as plain .xlsx or CSV.');
  if (signature === SIGNATURES.zip) {
    if (settings.encoding) throw new UsageError('--encoding is for text, but the book is a workbook.');
    const { readWorkbook } = await import('./read-workbook.js');
    return readWorkbook(bytes, settings.sheet, reader, note);
  }
  if (settings.sheet !== undefined) throw new UsageError('--sheet is for a workbook, but the book is text.');
  const book = await readText(decode(bytes, settings.encoding, note), reader);
  return { ...book, shareRead: () => (file?.size ? stream.bytesRead / file.size : 0) };
}

async function peek(
  source: AsyncIterableIterator<Buffer>,
): Promise<{ signature: string; bytes: AsyncIterable<Buffer> }> {
  let start = Buffer.alloc(0);
  while (start.length < 4) {
    const next = await source.next();
    if (next.done) break;
    start = Buffer.concat([start, next.value]);
  }
  const bytes = (async function* () {
    yield start;
    yield* source;
  })();
  return { signature: start.toString('hex', 0, 4), bytes };
}

async function readText(text: AsyncGenerator<string>, reader: ColumnReader): Promise<Book> {
  let start = '';
  while (/^\[?$/.test(start.trim()) && start.length < ROW_LIMIT) {
    const next = await text.next();
    if (next.done) break;
    start += next.value;
  }
  if (start.trim() === '')
    throw new UsageError(
      'The book is empty. Give a file, pipe one in, or give a trade by flags: see girsanov price --help.',
    );
  return (/^\s*(?:\{|\[\s*(?:[{\]"\d]|null|$))/.test(start) ? readJson : readCsv)(start, text, reader);
}

import { pipeline, Readable } from 'node:stream';
import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseWhole } from 'csv-parse/sync';
import { UsageError } from '../output/errors.js';
import type { Column, ColumnReader } from './columns.js';
import { type Book, isEmpty, ROW_LIMIT, type Row, tooLong } from './row.js';
import { LINE_BREAK, strayQuote, swallowsRows } from './stray-quote.js';
import { findHeader, type Header, isFiller, MOST_TITLE_ROWS, NO_HEADER, noHeader } from './table.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** A row that names this many fields is the header, with no need to look further. */
const SURE_HEADER = 3;

type Layout = Header & { delimiter: string };

const breaksIn = (text: string): number => text.match(LINE_BREAK)?.length ?? 0;

/** `start` is the text that has been read so far, and `rest` what follows it. */
export async function readCsv(start: string, rest: AsyncGenerator<string>, reader: ColumnReader): Promise<Book> {
  let sample = start;
  let breaks = breaksIn(start);
  let layout = findLayout(sample, false, reader);
  for (let isWhole = false; !isWhole && layout.known < SURE_HEADER && breaks < MOST_TITLE_ROWS; ) {
    if (sample.length > ROW_LIMIT) throw tooLong(1 + breaks);
    const { done = false, value = '' } = await rest.next();
    isWhole = done;
    sample += value;
    breaks += breaksIn(value);
    if (isWhole || breaksIn(value) > 0) layout = findLayout(sample, isWhole, reader);
  }
  if (layout.known === 0) throw noHeader();
  const text = (async function* () {
    yield sample;
    yield* rest;
  })();
  const header = reader.read(layout.names);
  return { header, rows: rowsOf(text, layout, header), assumesPoint: layout.delimiter === ',' };
}

/** The delimiter whose header names the most fields. */
function findLayout(sample: string, isWhole: boolean, reader: ColumnReader): Layout {
  const lines = isWhole ? sample : sample.slice(0, Math.max(sample.lastIndexOf('\n'), sample.lastIndexOf('\r')) + 1);
  let best: Layout = { ...NO_HEADER, delimiter: ',' };
  for (const delimiter of DELIMITERS) {
    const options = { ...optionsFor(delimiter), skip_records_with_error: true, to: MOST_TITLE_ROWS };
    const header = findHeader(parseWhole(lines, options), reader);
    if (header.known > best.known) best = { ...header, delimiter };
  }
  return best;
}

function optionsFor(delimiter: string): Options {
  return {
    delimiter,
    relax_quotes: true,
    relax_column_count: true,
    record_delimiter: ['\r\n', '\n', '\r'],
    // Trimming would take a tab for a space, and so swallow an empty cell.
    ltrim: delimiter !== '\t',
  };
}

async function* rowsOf(text: AsyncIterable<string>, layout: Layout, columns: Column[]): AsyncGenerator<Row> {
  const { delimiter } = layout;
  let seen = 0;
  let usualWidth: number | undefined;
  for await (const { line, record } of recordsOf(text, delimiter, columns)) {
    if (seen++ <= layout.index || isFiller(record, columns)) continue;
    usualWidth ??= record.length;
    const excess = record.slice(columns.length);
    // A stray delimiter shifts the cells after it, even if all that falls off the end is an empty one.
    const isShifted = excess.length > 0 && (record.length !== usualWidth || !excess.every(isEmpty));
    const fault = isShifted
      ? `It has ${record.length} cells for ${columns.length} columns, the last being "${excess.join(delimiter)}". Put quotes around a cell that holds a "${delimiter}".`
      : undefined;
    yield { line, columns, values: columns.map((_, k) => record[k] ?? ''), fault };
  }
}

interface Numbered {
  line: number;
  record: string[];
}

async function* recordsOf(text: AsyncIterable<string>, delimiter: string, columns: Column[]): AsyncGenerator<Numbered> {
  // Lines are counted inside the parser, since an error drops the records that wait in its buffer.
  let nextLine = 1;
  const number = ({ record, raw }: { record: string[]; raw: string }): Numbered => {
    const line = nextLine;
    const breaks = breaksIn(record.join());
    if (breaks > 0 && swallowsRows(raw, delimiter, columns)) throw strayQuote(line);
    nextLine += 1 + breaks;
    return { line, record };
  };
  const options = { ...optionsFor(delimiter), max_record_size: ROW_LIMIT, raw: true, on_record: number };
  // The library's types know neither `raw` records nor a change of their shape.
  const parser = parse(options as unknown as Options);
  try {
    yield* pipeline(Readable.from(limitLines(text), { objectMode: false }), parser, () => {});
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === 'CSV_MAX_RECORD_SIZE') throw tooLong(nextLine);
    if (error.code === 'CSV_QUOTE_NOT_CLOSED') throw strayQuote(nextLine);
    throw new UsageError(`The book is not valid CSV, in the record that starts at line ${nextLine}. ${error.message}`);
  }
}

/** The parser's own limit counts cells' contents, and so would miss an endless run of delimiters. */
async function* limitLines(text: AsyncIterable<string>): AsyncGenerator<string> {
  let line = 1;
  let length = 0;
  for await (const chunk of text) {
    const pieces = chunk.split(LINE_BREAK);
    if (length + pieces[0].length > ROW_LIMIT) throw tooLong(line);
    line += pieces.length - 1;
    length = (pieces.length > 1 ? 0 : length) + pieces[pieces.length - 1].length;
    if (chunk) yield chunk;
  }
}

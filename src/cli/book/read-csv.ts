import { pipeline, Readable } from 'node:stream';
import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseWhole } from 'csv-parse/sync';
import { UsageError } from '../errors.js';
import { fieldNamed } from '../fields.js';
import { type Book, isEmpty, ROW_LIMIT, type Row, tooLong } from './row.js';

const DELIMITERS = [',', ';', '\t', '|'];
const LENIENT: Options = {
  relax_quotes: true,
  relax_column_count: true,
  record_delimiter: ['\r\n', '\n', '\r'],
  ltrim: true,
};
const MOST_TITLE_ROWS = 50;
const LINE_BREAK = /\r\n|\r|\n/g;

interface Header {
  delimiter: string;
  /** How many records lie above it. */
  index: number;
  names: string[];
  known: number;
}

/** `start` is the text that has been read so far, and `rest` what follows it. */
export async function readCsv(start: string, rest: AsyncGenerator<string>): Promise<Book> {
  let sample = start;
  let header = findHeader(sample, false);
  for (
    let isWhole = false;
    !isWhole && header.known < 3 && (sample.match(LINE_BREAK)?.length ?? 0) < MOST_TITLE_ROWS;
  ) {
    if (sample.length > ROW_LIMIT) throw tooLong(1 + (sample.match(LINE_BREAK)?.length ?? 0));
    const next = await rest.next();
    isWhole = next.done === true;
    sample += next.value ?? '';
    header = findHeader(sample, isWhole);
  }
  if (header.known === 0) {
    throw new UsageError(
      `The book has no header: none of its first ${MOST_TITLE_ROWS} rows names a field such as kind, strike or spot.`,
    );
  }
  const text = (async function* () {
    yield sample;
    yield* rest;
  })();
  return { header: header.names, rows: rowsOf(text, header), assumesPoint: header.delimiter === ',' };
}

/** The row, and the delimiter, that name the most fields. Whatever lies above it is a title. */
function findHeader(sample: string, isWhole: boolean): Header {
  const lines = isWhole ? sample : sample.slice(0, Math.max(sample.lastIndexOf('\n'), sample.lastIndexOf('\r')) + 1);
  let best: Header = { delimiter: ',', index: 0, names: [], known: 0 };
  for (const delimiter of DELIMITERS) {
    const records: string[][] = parseWhole(lines, {
      ...optionsFor(delimiter),
      skip_records_with_error: true,
      to: MOST_TITLE_ROWS,
    });
    records.forEach((names, index) => {
      const known = new Set(names.map(fieldNamed).filter(Boolean)).size;
      if (known > best.known) best = { delimiter, index, names: names.map((name) => name.trim()), known };
    });
  }
  return best;
}

function optionsFor(delimiter: string): Options {
  // Trimming would take a tab for a space, and so swallow an empty cell.
  return { ...LENIENT, delimiter, ltrim: delimiter !== '\t' };
}

async function* rowsOf(text: AsyncIterable<string>, { delimiter, index, names }: Header): AsyncGenerator<Row> {
  const fields = names.map(fieldNamed);
  const parser = parse({ ...optionsFor(delimiter), max_record_size: ROW_LIMIT });
  let nextLine = 1;
  let seen = 0;
  let usualWidth: number | undefined;
  try {
    for await (const record of pipeline(
      Readable.from(limitLines(text), { objectMode: false }),
      parser,
      () => {},
    ) as AsyncIterable<string[]>) {
      const line = nextLine;
      nextLine += 1 + (record.join().match(LINE_BREAK)?.length ?? 0);
      if (seen++ <= index || record.every(isEmpty) || names.every((name, column) => name === record[column]?.trim()))
        continue;
      usualWidth ??= record.length;
      const cells = names.map((name, column) => ({ name, field: fields[column], value: record[column] ?? '' }));
      // A stray delimiter shifts the cells after it, even if all that falls off the end is an empty one.
      const isShifted =
        record.length > names.length && (record.length !== usualWidth || !record.slice(names.length).every(isEmpty));
      const excess = `It has ${record.length} cells for ${names.length} columns, the last being "${record.slice(names.length).join(delimiter)}".`;
      yield {
        line,
        cells,
        ...(isShifted && { fault: `${excess} Put quotes around a cell that holds a "${delimiter}".` }),
      };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw error.code === 'CSV_MAX_RECORD_SIZE'
      ? tooLong(Number(error.lines))
      : new UsageError(`The book is not valid CSV. ${error.message}`);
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

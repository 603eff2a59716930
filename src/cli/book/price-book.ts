import { createReadStream, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Readable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import { GREEKS } from '../../greek-names.js';
import { Pool } from '../../workers/pool.js';
import { nodeSpawner } from '../../workers/threads.js';
import { UsageError } from '../errors.js';
import { fieldNamed, flagOf } from '../fields.js';
import { writeOutput } from '../output.js';
import { ProgressBar } from '../progress.js';
import type { Givens } from '../request.js';
import type { Settings } from '../single.js';
import type { Conventions } from '../values.js';
import { withConventions } from './conventions.js';
import { decode } from './decode.js';
import { readCsv } from './read-csv.js';
import { readJson } from './read-json.js';
import { type Book, describeUnknown, isEmpty, ROW_LIMIT, type Row } from './row.js';
import type { RowReply, RowTask } from './worker.js';
import { asCsv, asJson, describeRowError, type Priced } from './write.js';

const ROWS_PER_WORKER = 16;
const ERRORS_SHOWN = 10;
const MOST_NAMED_COLUMNS = 100;

const note = (message: string): void => console.error(`note: ${message}`);

/** Prices a book row by row, on every core and in order, and returns how many rows were bad. */
export async function priceBook(source: string, flags: Givens, settings: Settings): Promise<number> {
  const file = source === '-' ? undefined : statSync(source, { throwIfNoEntry: false });
  if (source !== '-' && (!file || file.isDirectory())) throw new UsageError(`There is no book at ${source}.`);
  // Small reads keep the count of bytes close to the rows that are done, for the progress bar.
  const bytes = source === '-' ? process.stdin : createReadStream(source, { highWaterMark: 4096 });
  const book = await openBook(decode(bytes, settings.encoding, note));
  const nameColumns = columnNamer(flags);
  if (book.header) checkHeader(book.header, nameColumns);

  const workers = settings.workers ?? availableParallelism();
  const priceRow = rowPricer(flags, settings, workers);
  const rows = Readable.from(withConventions(book, settings)).map(
    ({ row, conventions }) => priceRow(row, conventions),
    { concurrency: ROWS_PER_WORKER * workers },
  );
  // Rows that scroll by on the terminal are progress enough.
  const bar = new ProgressBar(settings.output !== undefined || !process.stdout.isTTY);
  const count = { rows: 0, bad: 0, unconverged: 0 };
  const counted = async function* (): AsyncGenerator<Priced> {
    for await (const priced of rows as AsyncIterable<Priced>) {
      if (!book.header) nameColumns(priced.row.cells.map(({ name }) => name));
      if ('error' in priced && ++count.bad <= ERRORS_SHOWN) console.error(`error: ${describeRowError(priced.error)}`);
      if ('result' in priced && !priced.result.converged) count.unconverged++;
      bar.update(file?.size ? bytes.bytesRead / file.size : 0, `${++count.rows} rows`);
      yield priced;
    }
  };
  const hasGreeksColumn = book.header?.some((name) => fieldNamed(name)?.key === 'greeks') ?? true;
  const greeks = GREEKS.filter(
    (name) => hasGreeksColumn || new RegExp(`${name}|all`, 'i').test(String(flags.greeks?.value)),
  );
  await writeOutput(settings.json ? asJson(counted()) : asCsv(counted(), book.header, greeks), settings.output).finally(
    () => bar.stop(),
  );
  if (count.unconverged > 0)
    console.error(`warning: ${count.unconverged} of ${count.rows} rows did not converge. See their warnings.`);
  if (count.bad > 0) console.error(`error: ${count.bad} of ${count.rows} rows could not be priced.`);
  return count.bad;
}

async function openBook(text: AsyncGenerator<string>): Promise<Book> {
  let start = '';
  while (/^\s*\[?\s*$/.test(start) && start.length < ROW_LIMIT) {
    const next = await text.next();
    if (next.done) break;
    start += next.value;
  }
  if (start.trim() === '')
    throw new UsageError(
      'The book is empty. Give a file, pipe one in, or give a trade by flags: see girsanov price --help.',
    );
  return /^\s*(?:\{|\[\s*(?:[{\]"\d]|null|$))/.test(start) ? readJson(start, text) : readCsv(start, text);
}

function checkHeader(header: string[], nameColumns: (names: string[]) => void): void {
  const repeated = repeatedField(header);
  if (repeated) throw new UsageError(repeated);
  nameColumns(header);
}

function repeatedField(names: string[]): string | undefined {
  const first = new Map<string, string>();
  for (const name of names) {
    const key = fieldNamed(name)?.key;
    if (key && first.has(key)) return `The columns "${first.get(key)}" and "${name}" both give the ${key}. Keep one.`;
    if (key) first.set(key, name);
  }
  return undefined;
}

/** Says once which columns are only passed through, in case one is misspelt, and which outrank a flag. */
function columnNamer(flags: Givens): (names: string[]) => void {
  const named = new Set(['']);
  return (names) => {
    const fresh = named.size < MOST_NAMED_COLUMNS ? [...new Set(names)].filter((name) => !named.has(name)) : [];
    for (const name of fresh) named.add(name);
    const unknown = fresh.filter((name) => !fieldNamed(name));
    if (unknown.length > 0)
      note(`Not used for pricing, and passed through: ${unknown.map(describeUnknown).join(', ')}.`);
    for (const name of fresh) {
      const key = fieldNamed(name)?.key;
      if (key && flags[key]) note(`The book has a column "${name}", so ${flagOf(key)} fills only its empty cells.`);
    }
  };
}

function rowPricer(
  flags: Givens,
  { decimal, dateOrder }: Settings,
  workers: number,
): (row: Row, conventions: Conventions) => Promise<Priced> {
  const resourceLimits = { maxYoungGenerationSizeMb: 12 };
  const pool = new Pool(
    nodeSpawner(() => new Worker(new URL('./book-worker.js', import.meta.url), { resourceLimits })),
  );
  return async (row, conventions) => {
    const { line, cells } = row;
    const fault = row.fault ?? repeatedField(cells.map(({ name }) => name));
    if (fault) return { row, error: { line, message: fault } };
    const own: Givens = {};
    for (const { name, field, value } of cells)
      if (field && !isEmpty(value)) own[field.key] = { value, inPercent: name.includes('%') };
    const task: RowTask = { own, flags, conventions, flagConventions: { decimal, dateOrder } };
    const reply = await pool
      .run<RowReply>(workers, () => task)
      .catch((error: Error): RowReply => ({ field: undefined, message: error.message }));
    if ('result' in reply) return { row, result: reply.result };
    const { field: key, message } = reply;
    if (key === undefined) return { row, error: { line, message } };
    const column = cells.find(({ field }) => field?.key === key)?.name ?? key;
    return { row, error: { line, column, message: `${!own[key] && flags[key] ? flagOf(key) : key} ${message}` } };
  };
}

import { availableParallelism } from 'node:os';
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { GREEKS } from '../../types/greek-names.js';
import { Pool } from '../../workers/pool.js';
import { nodeSpawner } from '../../workers/threads.js';
import { UsageError } from '../output/errors.js';
import { writeOutput } from '../output/output.js';
import { ProgressBar } from '../output/progress.js';
import { flagOf } from '../trade/fields.js';
import type { Givens } from '../trade/request.js';
import type { Conventions, Settings } from '../trade/settings.js';
import { ColumnReader, repeatedField } from './columns.js';
import { withConventions } from './conventions.js';
import { type Entry, entriesOf } from './entry.js';
import { Notices } from './notices.js';
import { openBook } from './open.js';
import { priceRow, type RowReply, type RowTask } from './price-row.js';
import { firstColumns, laterColumns } from './result-columns.js';
import { asCsv, asJson, type Priced, type RowError } from './write.js';

const ROWS_PER_WORKER = 16;

/** Prices a book row by row, on every core and in order, and returns how many rows were bad. */
export async function priceBook(source: string, flags: Givens, settings: Settings): Promise<number> {
  const reader = new ColumnReader(settings.column ?? [], flags);
  const book = await openBook(source, settings, reader);
  const notices = new Notices(flags);
  if (book.header) {
    const repeated = repeatedField(book.header);
    if (repeated) throw new UsageError(repeated);
    checkMappings(reader);
    notices.describe(book.header);
  }

  const workers = settings.workers ?? availableParallelism();
  const priceEntry = entryPricer(flags, settings, workers);
  const rows = Readable.from(withConventions(entriesOf(book, flags), settings, book.assumesPoint)).map(
    ({ entry, conventions }) => priceEntry(entry, conventions),
    { concurrency: Math.max(ROWS_PER_WORKER * workers, 1) },
  );

  // Rows that scroll by on the terminal are progress enough.
  const bar = new ProgressBar(settings.output !== undefined || !process.stdout.isTTY);
  const counted = async function* (): AsyncGenerator<Priced> {
    for await (const priced of rows as AsyncIterable<Priced>) {
      notices.count(priced);
      bar.update(book.shareRead?.() ?? 0, `${notices.rows} rows`);
      yield priced;
    }
    checkMappings(reader);
  };
  const mayHave = (key: string): boolean => book.header?.some(({ field }) => field?.key === key) ?? true;
  const mayHaveAssets = ['correlation', 'assets'].some((key) => flags[key] || mayHave(key));
  const greeks = GREEKS.filter(
    (name) => mayHave('greeks') || new RegExp(`${name}|all`, 'i').test(String(flags.greeks?.value)),
  );
  const text = settings.json
    ? asJson(counted())
    : asCsv(counted(), book.header, firstColumns(greeks), laterColumns(greeks, mayHaveAssets));
  await writeOutput(text, settings.output).finally(() => bar.stop());
  notices.summarise();
  return notices.bad;
}

function checkMappings({ unused: [name] }: ColumnReader): void {
  if (name !== undefined) throw new UsageError(`--column names "${name}", but the book has no such column.`);
}

function runner(workers: number): (task: RowTask) => Promise<RowReply> {
  // The event loop gets a turn between rows, so that a signal is heard.
  if (workers === 0) return (task) => setImmediate(task).then(priceRow);
  const resourceLimits = { maxYoungGenerationSizeMb: 12 };
  const pool = new Pool(
    nodeSpawner(() => new Worker(new URL('./book-worker.js', import.meta.url), { resourceLimits })),
  );
  return (task) => pool.run<RowReply>(workers, () => task);
}

function entryPricer(
  flags: Givens,
  { decimal, dateOrder, units }: Settings,
  workers: number,
): (entry: Entry, conventions: Conventions) => Promise<Priced> {
  const run = runner(workers);
  return async (entry, conventions) => {
    const { row, own, cautions } = entry;
    if (row.fault) return { row, error: { line: row.line, message: row.fault } };
    const reply = await run({ own, flags, conventions, flagConventions: { decimal, dateOrder, units } }).catch(
      (error: Error): RowReply => ({ field: undefined, message: error.message }),
    );
    if (!('result' in reply)) return { row, error: rowError(entry, flags, reply.field, reply.message) };
    return { row, result: { ...reply.result, warnings: [...cautions, ...reply.result.warnings] } };
  };
}

/** An error at its column, with the flag that may cure it. */
function rowError({ row, own }: Entry, flags: Givens, key: string | undefined, problem: string): RowError {
  const { line } = row;
  if (key === undefined) return { line, message: problem };
  const columns = row.columns.filter(({ field }) => field?.key === key);
  const column = own[key]?.column ?? columns[0]?.name ?? key;
  if (!own[key] && flags[key]) return { line, column, message: `${flagOf(key)} ${problem}` };
  let cure = '';
  if (!own[key] && columns.length === 0) cure = ` Give ${flagOf(key)}, or name its column with --column NAME=${key}.`;
  else if (/^(?:must be (?:one of|a number,|an amount)|is not for|cannot be in|says|is required)/.test(problem))
    cure = ` If the column means something else, use --column "${column}=FIELD", or --column "${column}=".`;
  return { line, column, message: `${key} ${problem}${cure}` };
}

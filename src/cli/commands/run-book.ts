// What the commands for a book share: its rows, read, worked on and counted, in their order.

import { availableParallelism } from 'node:os';
import { Readable } from 'node:stream';
import type { Column } from '../book/columns.js';
import { ColumnReader, repeatedField } from '../book/columns.js';
import { withConventions } from '../book/conventions.js';
import type { Entry } from '../book/entry.js';
import { entriesOf } from '../book/entry.js';
import { Notices } from '../book/notices.js';
import { openBook } from '../book/open.js';
import type { Priced, RowError } from '../book/write.js';
import { withMarket } from '../market/quoted.js';
import { UsageError } from '../output/errors.js';
import { ProgressBar } from '../output/progress.js';
import { isAboutSide, takePosition } from '../risk/position.js';
import type { Checked, Results, Work } from '../rows/task.js';
import { threadRunner } from '../rows/threads.js';
import { flagOf } from '../trade/fields.js';
import type { Givens } from '../trade/request.js';
import { asFieldError } from '../trade/request.js';
import type { Conventions } from '../trade/settings.js';
import type { Inputs } from './inputs.js';

const ROWS_PER_WORKER = 16;

export interface BookRun<Result> {
  header: Column[] | undefined;
  rows: AsyncIterable<Priced<Result> & { entry: Entry }>;
}

/** `write` takes the rows as they come. Returns how many were bad. */
export async function runBook<Name extends Work['name']>(
  source: string,
  { flags, market, settings }: Inputs,
  work: Work & { name: Name },
  write: (run: BookRun<Results[Name]>) => Promise<void>,
): Promise<number> {
  const reader = new ColumnReader(settings.column ?? [], flags, [work.name, ...(market ? (['market'] as const) : [])]);
  const book = await openBook(source, settings, reader);
  const notices = new Notices(flags, (name) => work.name === 'risk' && (isAboutSide(name) || name === settings.by));
  if (book.header) {
    const repeated = repeatedField(book.header);
    if (repeated) throw new UsageError(repeated);
    checkMappings(reader);
    notices.describe(book.header);
  }

  const queue =
    settings.queue === undefined ? undefined : await (await import('../queue/sender.js')).openQueue(settings.queue);
  const workers = settings.workers ?? availableParallelism();
  const run = queue?.run ?? threadRunner(workers);
  const { decimal, dateOrder, units } = settings;
  const workOn = async ({
    entry,
    conventions,
  }: {
    entry: Entry;
    conventions: Conventions;
  }): Promise<Priced<Checked> & { entry: Entry }> => {
    const { row, own, cautions } = entry;
    if (row.fault) return { entry, row, error: { line: row.line, message: row.fault } };
    let defaults: Givens;
    try {
      if (work.name === 'risk') takePosition(entry, flags, conventions);
      defaults = withMarket(own, flags, market, cautions);
    } catch (error) {
      const { field, message } = asFieldError(error);
      return { entry, row, error: rowError(entry, flags, field, message) };
    }
    const reply = await run({
      work,
      own,
      flags: defaults,
      conventions,
      flagConventions: { decimal, dateOrder, units },
    });
    if (!('result' in reply)) return { entry, row, error: rowError(entry, flags, reply.field, reply.message) };
    return { entry, row, result: { ...reply.result, warnings: [...cautions, ...reply.result.warnings] } };
  };
  const rows = Readable.from(withConventions(entriesOf(book, flags), settings, book.assumesPoint)).map(workOn, {
    concurrency: queue?.window ?? Math.max(ROWS_PER_WORKER * workers, 1),
  });

  // Rows that scroll by on the terminal are progress enough.
  const bar = new ProgressBar(settings.output !== undefined || !process.stdout.isTTY || work.name === 'risk');
  const counted = async function* (): BookRun<Results[Name]>['rows'] {
    for await (const priced of rows as BookRun<Results[Name]>['rows']) {
      notices.count(priced);
      bar.update(book.shareRead?.() ?? 0, `${notices.rows} rows`);
      yield priced;
    }
    bar.stop();
    checkMappings(reader);
  };
  try {
    await write({ header: book.header, rows: counted() });
  } finally {
    bar.stop();
    await queue?.close();
  }
  notices.summarise();
  return notices.bad;
}

function checkMappings({ unused: [name] }: ColumnReader): void {
  if (name !== undefined) throw new UsageError(`--column names "${name}", but the book has no such column.`);
}

/** An error at its column, with the flag that may cure it. */
function rowError({ row, own }: Entry, flags: Givens, key: string | undefined, problem: string): RowError {
  const { line } = row;
  if (key === undefined) return { line, message: problem };
  const columns = row.columns.filter(({ field }) => field?.key === key);
  const column = own[key]?.column ?? columns[0]?.name ?? key;
  if (!own[key] && flags[key]) return { line, column, message: `${flagOf(key)} ${problem}` };
  let cure = '';
  if (!own[key] && columns.length === 0 && !own.underlying)
    cure = ` Give ${flagOf(key)}, or name its column with --column NAME=${key}.`;
  else if (/^(?:must be (?:one of|a number,|an amount)|is not for|cannot be in|says|is required)/.test(problem))
    cure = ` If the column means something else, use --column "${column}=FIELD", or --column "${column}=".`;
  return { line, column, message: `${key} ${problem}${cure}` };
}

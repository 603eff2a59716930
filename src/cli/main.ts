#!/usr/bin/env node
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { priceBook } from './book/price-book.js';
import { UsageError } from './output/errors.js';
import { complain } from './output/terminal.js';
import { compareOne, priceOne } from './single.js';
import { FIELDS, flagOf } from './trade/fields.js';
import { asFieldError, type Givens } from './trade/request.js';
import type { Settings } from './trade/settings.js';

const EXIT = { badRows: 1, badInput: 2 };
const HEADINGS = {
  contract: 'Contract:',
  market: 'Market:',
  method: 'Method and accuracy:',
  options: 'Method and accuracy:',
};
const ASIAN = '--kind asian --type call --strike 70 --expiry 1 --fixings 252 --spot 50 --rate 5% --volatility 25%';

const PRICE_EXAMPLES = `
Examples:
  girsanov price ${ASIAN}
  girsanov price --kind european --type put --strike 95 --expiry 2027-06-18 --as-of 2026-12-21 --spot 100 --rate 3% --vol 20% --greeks all
  girsanov price --kind basket --of sum --weights 1,-1 --type call --strike 15 --expiry 1y --spot 110,100 --vol 30%,20% --correlation 0.6 --rate 3%
  girsanov price book.csv --as-of 2026-12-21 --output priced.csv

A book is CSV, JSON or a workbook, with a trade in each row and a column for each flag. A flag fills in for a missing cell.
The exit status is 1 if a row could not be priced, and 2 if the command or the book could not be read.`;

function withFields(command: Command): Command {
  for (const { key, part, form, help } of FIELDS) {
    const flags = `${{ volatility: '--vol, ', script: '--script-file, ' }[key] ?? ''}${flagOf(key)}${form === 'flag' ? '' : ' <value>'}`;
    command.addOption(new Option(flags, help).helpGroup(HEADINGS[part]));
  }
  return command
    .optionsGroup('Input and output:')
    .option('--json', 'print JSON')
    .option('-o, --output <file>', 'write to this file, which is replaced only once the new one is whole')
    .addOption(new Option('--decimal <mark>', 'how to read 1,234 and 1.234').choices(['point', 'comma']))
    .addOption(new Option('--date-order <order>', 'how to read 03/04/2027').choices(['dmy', 'mdy']))
    .addOption(
      new Option('--units <units>', 'how bare rates and volatilities are meant').choices(['decimal', 'percent']),
    );
}

function flagsOf(options: Record<string, unknown>): Givens {
  return Object.fromEntries(
    FIELDS.filter(({ key }) => options[key] !== undefined).map(({ key }) => [
      key,
      { value: key === 'script' ? scriptOf(String(options.script)) : options[key] },
    ]),
  );
}

/** Every script calls `pay`, so text with no bracket is the name of a file. */
function scriptOf(given: string): string {
  const path = given.replace(/^@/, '');
  if (given.includes('(') && !existsSync(path)) return given;
  if (!existsSync(path))
    throw new UsageError(`--script must be a script, or a file that holds one, but there is none at ${path}.`);
  return readFileSync(path, 'utf8');
}

function workerCount(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 1024)
    throw new InvalidArgumentError('It must be a whole number from 0 to 1024.');
  return Number(text);
}

const { version } = createRequire(import.meta.url)('girsanov/package.json') as { version: string };
const program = new Command('girsanov')
  .description('Prices options by Monte Carlo, with error bars that are true.')
  .version(version)
  .exitOverride();
program.addHelpText('after', `\nExample:\n  girsanov price ${ASIAN}\n\nRun girsanov price --help for the flags.`);

withFields(program.command('price').description('price one trade from flags, or a book of them'))
  .argument('[book]', 'a CSV, JSON or .xlsx file, or - for standard input')
  .option('--encoding <name>', "a book's code page, such as windows-1251, if it is not Unicode or windows-1252")
  .option('--sheet <name>', 'which sheet of a workbook')
  .option(
    '--column <name=field>',
    'read a column as a field, with a unit or without ("mark=vol %"), or as none ("mark="); it repeats',
    (text: string, earlier: string[] = []) => [...earlier, text],
  )
  .option('--workers <count>', 'how many threads to use; one for each core by default, and 0 for none', workerCount)
  .addHelpText('after', PRICE_EXAMPLES)
  .action(async (book: string | undefined, options: Settings & Record<string, unknown>, command: Command) => {
    const flags = flagsOf(options);
    // Flags with no strike and no type are not a trade, so they are for a book that is piped in.
    const source =
      book ??
      (!flags.strike && !(flags.kind && (flags.type || flags.notional || flags.script)) && !process.stdin.isTTY
        ? '-'
        : undefined);
    if (source === undefined && Object.keys(flags).length === 0) command.help({ error: true });
    const needless = ['encoding', 'sheet', 'column'].find((key) => source === undefined && options[key] !== undefined);
    if (needless) throw new UsageError(`--${needless} is for a book, and none is given.`);
    if (source === undefined) await priceOne(flags, options);
    else if ((await priceBook(source, flags, options)) > 0) process.exitCode = EXIT.badRows;
  });

withFields(program.command('compare').description('price one trade by every method that fits, side by side'))
  .addHelpText(
    'after',
    `\nExample:\n  girsanov compare ${ASIAN}\n\nIt runs 100,000 paths by default. With a method, it sets that one beside crude Monte Carlo.`,
  )
  .action((options: Settings & Record<string, unknown>) => compareOne(flagsOf(options), options));

function messageOf(error: unknown): string {
  if (error instanceof UsageError || (error instanceof Error && 'syscall' in error)) return error.message;
  const { field, message } = asFieldError(error);
  return field ? `${flagOf(field)} ${message}` : message;
}

// With no one to hear the notes, the prices are still wanted.
process.stderr.on('error', () => {});

try {
  await program.parseAsync();
} catch (error) {
  // A reader that stops early, such as `head`, has what it came for.
  if ((error as NodeJS.ErrnoException).code === 'EPIPE') process.exit();
  if (!(error instanceof CommanderError)) complain(messageOf(error));
  process.exit(error instanceof CommanderError && error.exitCode === 0 ? 0 : EXIT.badInput);
}

// A priced book as CSV or as JSON.

import { stringify } from 'csv-stringify/sync';
import type { Greek, PriceResult } from 'girsanov';
import { nameOf } from '../../method-name.js';
import { FIELDS } from '../fields.js';
import { decimalMarkOf } from '../numbers.js';
import type { Row } from './row.js';

export interface RowError {
  line: number;
  column?: string;
  message: string;
}

export type Priced = { row: Row; result: PriceResult } | { row: Row; error: RowError };

const RESULT_COLUMNS: Record<string, (result: PriceResult) => unknown> = {
  price: ({ price }) => price,
  standardError: ({ standardError }) => standardError,
  intervalLow: ({ interval }) => interval[0],
  intervalHigh: ({ interval }) => interval[1],
  relativeError: ({ relativeError }) => relativeError,
  logPrice: ({ logPrice }) => logPrice,
  pathsRun: ({ paths }) => paths,
  converged: ({ converged }) => converged,
  methodRun: ({ method }) => nameOf(method),
};
const JSON_KEYS = [
  'line',
  'error',
  'price',
  'standardError',
  'interval',
  'relativeError',
  'logPrice',
  'paths',
  'converged',
  'method',
  'greeks',
  'warnings',
];

export function describeRowError({ line, column, message }: RowError): string {
  return `line ${line}${column === undefined ? '' : `, column ${column}`}: ${message}`;
}

/** A book's column keeps its name, unless a result has it. */
function besides(taken: string[], name: string): string {
  return taken.includes(name) ? besides(taken, `input ${name}`) : name;
}

export async function* asJson(book: AsyncIterable<Priced>): AsyncGenerator<string> {
  let before = '[';
  for await (const { row, ...outcome } of book) {
    const passed: [string, unknown][] = [];
    for (const { name, field, value } of row.cells) {
      if (!field && (name || value)) passed.push([besides([...JSON_KEYS, ...passed.map(([key]) => key)], name), value]);
    }
    yield `${before}\n${JSON.stringify({ ...Object.fromEntries(passed), line: row.line, ...('result' in outcome ? outcome.result : outcome) })}`;
    before = ',';
  }
  yield before === '[' ? '[]\n' : '\n]\n';
}

export async function* asCsv(
  book: AsyncIterable<Priced>,
  header: string[] | undefined,
  greeks: readonly Greek[],
): AsyncGenerator<string> {
  const columns = { ...RESULT_COLUMNS };
  for (const name of greeks) {
    columns[name] = (result) => result.greeks?.[name]?.value;
    columns[`${name}Error`] = (result) => result.greeks?.[name]?.standardError;
  }
  columns.warnings = ({ warnings }) => warnings.map(({ message }) => message).join(' ');
  const added = [...Object.keys(columns), 'error'];
  const headerLine = (names: string[]): string => line([...names.map((name) => besides(added, name)), ...added]);
  let jsonColumns: string[] | undefined;
  if (header) yield headerLine(header);
  for await (const priced of book) {
    const { cells } = priced.row;
    if (!header && !jsonColumns) {
      jsonColumns = [...cells.filter(({ field }) => !field).map(({ name }) => name), ...FIELDS.map(({ key }) => key)];
      yield headerLine([...jsonColumns, 'other']);
    }
    const inputs = jsonColumns ? placed(priced.row, jsonColumns) : cells.map(({ value }) => value);
    const results = Object.values(columns).map((column) => ('result' in priced ? column(priced.result) : ''));
    yield line([...inputs, ...results, 'error' in priced ? describeRowError(priced.error) : '']);
  }
}

/** A JSON trade's values under fixed columns, and then whatever has no column, as JSON. */
function placed({ cells }: Row, columns: string[]): unknown[] {
  const values = new Map(cells.map(({ name, field, value }) => [field?.key ?? name, value]));
  const others = [...values].filter(([name]) => !columns.includes(name));
  return [...columns.map((name) => values.get(name)), others.length > 0 ? Object.fromEntries(others) : ''];
}

function line(values: unknown[]): string {
  return stringify([values.map(asText)], { quoted_match: /[;\t\r]/ });
}

/** A spreadsheet runs text that starts like a formula, unless an apostrophe comes first. */
function asText(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value !== 'string') return typeof value === 'object' ? JSON.stringify(value) : String(value);
  const isNumber =
    /^[+-]\d+%?$/.test(value) || (/^[+-][\d.,]+(?:e[+-]?\d+)?%?$/i.test(value) && decimalMarkOf(value) !== undefined);
  return /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/.test(value) && !isNumber ? `'${value}` : value;
}

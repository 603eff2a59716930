import { UsageError } from '../output/errors.js';
import type { Column } from './columns.js';

/** The most characters in one row of a book. */
export const ROW_LIMIT = 1_048_576;

export interface Row {
  line: number;
  columns: Column[];
  /** One for each column. */
  values: unknown[];
  /** What is wrong with the row as a whole. */
  fault?: string | undefined;
}

export interface Book {
  /** The columns, if they are known before the rows are: a JSON book's are not. */
  header: Column[] | undefined;
  rows: AsyncIterable<Row> | Iterable<Row>;
  /** Whether 1.234 can be taken for a decimal with nothing else to say so. */
  assumesPoint: boolean;
  /** How much of the file has been read, from 0 to 1. */
  shareRead?(): number;
}

export function isEmpty(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function tooLong(line: number): UsageError {
  return new UsageError(
    `The row at line ${line} is longer than the limit of ${ROW_LIMIT} characters. Is a closing quote or a line break missing?`,
  );
}

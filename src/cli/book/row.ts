import { closest, distance } from 'fastest-levenshtein';
import { UsageError } from '../errors.js';
import { FIELDS, type Field, fieldNamed, plainName } from '../fields.js';

/** The most characters in one row of a book. */
export const ROW_LIMIT = 1_048_576;

export interface Cell {
  /** The column's name, as the book spells it. */
  name: string;
  field: Field | undefined;
  value: unknown;
}

export interface Row {
  line: number;
  cells: Cell[];
  /** What is wrong with the row as a whole. */
  fault?: string;
}

export interface Book {
  /** The columns, if they are known before the rows are: a JSON book's are not. */
  header: string[] | undefined;
  rows: AsyncIterable<Row>;
  /** Whether 1.234 can be taken for a decimal with nothing else to say so. */
  assumesPoint: boolean;
}

export function isEmpty(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

/** An unknown column's name, with the field that it may be a misspelling of. */
export function describeUnknown(name: string): string {
  const plain = plainName(name).slice(0, 64);
  const names = FIELDS.map(({ key }) => plainName(key));
  const nearest = names.find((known) => plain.length > 3 && known.startsWith(plain)) ?? closest(plain, names);
  const isNear = plain.length > 3 && (nearest.startsWith(plain) || distance(plain, nearest) <= plain.length / 3);
  return isNear ? `"${name}" (did you mean ${fieldNamed(nearest)?.key}?)` : `"${name}"`;
}

export function tooLong(line: number): UsageError {
  return new UsageError(
    `The row at line ${line} is longer than the limit of ${ROW_LIMIT} characters. Is a closing quote or a line break missing?`,
  );
}

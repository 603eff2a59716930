// Which of a book's columns gives which field.

import { UsageError } from '../output/errors.js';
import type { Field, Use } from '../trade/fields.js';
import { isRead } from '../trade/fields.js';
import type { Givens } from '../trade/request.js';
import { misfit, splitUnit, type Unit } from '../trade/units.js';
import { firstReading, laterReading, misspelt, plainName } from './names.js';

export interface Column {
  /** As the book spells it. */
  name: string;
  field?: Field | undefined;
  unit?: Unit | undefined;
  /** A firm column beats a flag, and a flag beats a column that only a later version of the format reads. */
  isFirm: boolean;
  rank: number;
  side?: 'call' | 'put' | undefined;
  isMapped?: boolean;
  /** The field that version 1 of the format read it as. The output repeats every other column under its own name. */
  firstKey?: string | undefined;
}

/** One `--column NAME=FIELD`. */
interface Mapping {
  name: string;
  field: Field | undefined;
  unit: Unit | undefined;
  isUsed: boolean;
}

function mappingOf(text: string): Mapping {
  const [, name, target] = /^(.+)=([^=]*)$/s.exec(text)?.map((part) => part.trim()) ?? [];
  if (!name) throw new UsageError(`--column must be NAME=FIELD, such as "mark=vol %", but is "${text}".`);
  const reading = firstReading(target) ?? laterReading(target);
  if (target && !reading) {
    const hint = misspelt(target) ? `Did you mean ${misspelt(target)}?` : 'The fields are the flags of --help.';
    throw new UsageError(`--column must end in a field, but "${target}" is none. ${hint}`);
  }
  const problem = reading && misfit(reading.field, reading.unit);
  if (problem) throw new UsageError(`--column "${text}": ${reading.field.key} ${problem}`);
  return { name, field: reading?.field, unit: reading?.unit, isUsed: false };
}

const tidy = (name: string): string => name.normalize('NFKC').trim().toLowerCase().replace(/\s+/g, ' ');

export class ColumnReader {
  private readonly mappings = new Map<string, Mapping>();

  constructor(
    mappings: readonly string[],
    private readonly flags: Givens,
    private readonly uses: readonly Use[],
  ) {
    for (const mapping of mappings.map(mappingOf)) {
      if (mapping.field && !isRead(mapping.field, uses))
        throw new UsageError(`--column "${mapping.name}": this command does not read ${mapping.field.key}.`);
      if (this.mappings.has(tidy(mapping.name))) throw new UsageError(`--column names "${mapping.name}" twice.`);
      this.mappings.set(tidy(mapping.name), mapping);
    }
  }

  /** How many fields a row names, if it is the header. */
  score(names: string[]): number {
    const keys = names.map((name) => {
      if (this.mappings.has(tidy(name))) return name;
      const field = name.length > 64 ? undefined : (firstReading(name) ?? laterReading(name))?.field;
      return field && isRead(field, this.uses) && field.key;
    });
    return new Set(keys.filter(Boolean)).size;
  }

  /** The names of `--column` that no row has had yet. */
  get unused(): string[] {
    return [...this.mappings.values()].filter(({ isUsed }) => !isUsed).map(({ name }) => name);
  }

  read(names: string[]): Column[] {
    const seen = new Map<string, number>();
    const vague = new Set<Column>();
    const columns = names.map((name): Column => {
      const key = tidy(name);
      seen.set(key, (seen.get(key) ?? 0) + 1);
      const mapping = this.mappings.get(`${key}#${seen.get(key)}`) ?? this.mappings.get(key);
      const first = name.length > 64 ? undefined : firstReading(name);
      const later = first || name.length > 64 ? undefined : laterReading(name);
      const base = { name, isFirm: true, rank: 0, firstKey: first?.field.key };
      if (mapping) {
        mapping.isUsed = true;
        const own = mapping.field === later?.field ? later?.unit : splitUnit(name).unit;
        return { ...base, field: mapping.field, unit: mapping.unit ?? own, isMapped: true, side: later?.side };
      }
      const known = (first ?? later)?.field;
      // A field of another command's is passed through, and there is nothing to warn of.
      if (known && !isRead(known, this.uses)) return { ...base, isMapped: known.part !== 'position' };
      const column = { ...base, ...(first ?? later), isFirm: first !== undefined };
      if (later?.isVague) vague.add(column);
      return column;
    });
    yieldToMapped(columns);
    this.dropNeedlessGuesses(columns, vague);
    markSides(columns);
    this.preferUsableExpiry(columns);
    return columns;
  }

  private dropNeedlessGuesses(columns: Column[], vague: Set<Column>): void {
    const given = new Set(columns.filter((column) => !vague.has(column)).map(({ field }) => field?.key));
    for (const column of vague) {
      const key = column.field?.key ?? '';
      if (given.has(key) || this.flags[key]) column.field = undefined;
    }
    // Alone, q is as likely a quantity. It is a yield among a textbook's other letters.
    const isYield = ({ field }: Column): boolean => field?.key === 'dividendYield';
    const hasLetters = [...vague].some((column) => column.field && !isYield(column) && column.field.form !== 'word');
    for (const column of vague) if (isYield(column) && !hasLetters) column.field = undefined;
  }

  /** With no as-of date, the days that are left serve, and an expiry date does not. */
  private preferUsableExpiry(columns: Column[]): void {
    if (this.flags.asOf || columns.some(({ field }) => field?.key === 'asOf')) return;
    for (const column of columns) if (column.field?.key === 'expiry' && column.unit) column.rank = -1;
  }
}

function yieldToMapped(columns: Column[]): void {
  const mapped = new Set(columns.filter(({ isMapped }) => isMapped).map(({ field }) => field));
  for (const column of columns) if (!column.isMapped && mapped.has(column.field)) column.field = undefined;
}

/** An exchange's chain has the calls to the left of the strike, and the puts under the same names to its right. */
function markSides(columns: Column[]): void {
  const strike = columns.findIndex(({ field }) => field?.key === 'strike');
  const [left, right] = [columns.slice(0, Math.max(strike, 0)), columns.slice(strike + 1)].map((part) =>
    part.find(({ field, side }) => (field?.key === 'volatility' || field?.key === 'premium') && !side),
  );
  if (!left || !right || plainName(left.name) !== plainName(right.name)) return;
  left.side = 'call';
  right.side = 'put';
}

/** Two firm columns for one field leave no way to choose. */
export function repeatedField(columns: Column[]): string | undefined {
  const first = new Map<string, string>();
  for (const { name, field, isFirm, side } of columns) {
    if (!field || !isFirm) continue;
    const other = first.get(field.key + side);
    if (other !== undefined) {
      const second = tidy(other) === tidy(name) ? `${name}#2` : name;
      return `The columns "${other}" and "${name}" both give the ${field.key}. Keep one, or pass one through with --column "${second}=".`;
    }
    first.set(field.key + side, name);
  }
  return undefined;
}

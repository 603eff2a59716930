// One cell may not say whether 1,234 is a thousand or 03/04 is in March, but the rest of its book often does.

import type { AnyContract } from 'girsanov';
import { dateOrderOf } from '../trade/dates.js';
import { fieldOf, ON_ASSETS } from '../trade/fields.js';
import { decimalMarkOf, splitList } from '../trade/numbers.js';
import { factsIn } from '../trade/phrases.js';
import type { Conventions } from '../trade/settings.js';
import type { Entry } from './entry.js';

/** How many rows are held back for a later one to settle an ambiguity. */
const LOOK_AHEAD = 20_000;

/** What a book has shown of one convention. If it has shown both ways, neither can be assumed. */
class Evidence<T extends string> {
  private readonly seen = new Set<T>();
  isNeeded = false;

  constructor(private readonly given: T | undefined) {}

  note(sign: T | 'ambiguous' | undefined): void {
    if (sign === 'ambiguous') this.isNeeded = true;
    else if (sign) this.seen.add(sign);
  }

  get isOpen(): boolean {
    return !this.given && this.seen.size === 0;
  }

  get verdict(): T | undefined {
    return this.given ?? (this.seen.size === 1 ? [...this.seen][0] : undefined);
  }
}

/** The rows in order, each with the conventions to read it by. */
export async function* withConventions(
  entries: AsyncIterable<Entry>,
  given: Conventions,
  assumesPoint: boolean,
): AsyncGenerator<{ entry: Entry; conventions: Conventions }> {
  const decimal = new Evidence(given.decimal);
  const dateOrder = new Evidence(given.dateOrder);
  const held: Entry[] = [];
  let hasGivenUp = false;
  const release = function* (): Generator<{ entry: Entry; conventions: Conventions }> {
    for (const entry of held.splice(0)) {
      const hasComma = itemsOf(entry).some((item) => item.includes(',') && decimalMarkOf(item) === 'ambiguous');
      const assumed = decimal.isOpen && assumesPoint && !hasComma ? 'point' : undefined;
      yield {
        entry,
        conventions: { decimal: decimal.verdict ?? assumed, dateOrder: dateOrder.verdict, units: given.units },
      };
    }
  };
  for await (const entry of entries) {
    for (const item of entry.row.fault ? [] : itemsOf(entry)) {
      if (/^\d+\.\d+\.\d+$/.test(item) && !/\.\d{3}\./.test(item)) continue;
      decimal.note(decimalMarkOf(item));
      dateOrder.note(dateOrderOf(item));
    }
    held.push(entry);
    hasGivenUp ||= held.length >= LOOK_AHEAD;
    if (hasGivenUp || ![decimal, dateOrder].some(({ isNeeded, isOpen }) => isNeeded && isOpen)) yield* release();
  }
  yield* release();
}

/** The texts in a row that are each one number or one date. A list of commas is left out, since it tells nothing. */
function itemsOf({ own }: Entry): string[] {
  const kind = factsIn(String(own.kind?.value))?.kind as AnyContract['kind'];
  return Object.entries(own).flatMap(([key, given]) => {
    const [field, value] = [fieldOf(key), given?.value];
    if (
      typeof value !== 'string' ||
      !field ||
      ['word', 'words', 'flag', 'json', 'script', 'terms', 'dividends'].includes(field.form) ||
      key === 'underlying' ||
      // Version 1 passed it through, and so took no evidence from it.
      (field.isLater && field.kinds && !field.kinds.includes(kind)) ||
      /^\s*[[{]/.test(value)
    )
      return [];
    const isList =
      ['numbers', 'drift', 'fixings', 'matrix', 'levels'].includes(field.form) ||
      value.includes(':') ||
      (ON_ASSETS.includes(kind) && field.part === 'market' && field.key !== 'rate');
    if (!isList || field.form === 'date' || field.form === 'time') return [value.trim()];
    const items = splitList(value, false).flatMap((item) => item.split(':'));
    return items.length === 1 && value.includes(',') && decimalMarkOf(value) !== 'ambiguous' ? [] : items;
  });
}

// What standard error says of a book: its columns before the run, and its rows after it.

import { complain, note, warn } from '../output/terminal.js';
import type { Checked } from '../rows/task.js';
import { flagOf } from '../trade/fields.js';
import type { Givens } from '../trade/request.js';
import type { Column } from './columns.js';
import { mayChangePrice, misspelt, plainName } from './names.js';
import { describeRowError, type Priced } from './write.js';

const ERRORS_SHOWN = 10;
const MOST_NAMED_COLUMNS = 100;
const CURRENCY = /[$€£¥₹]|\b(?:usd|eur|gbp|chf|jpy|inr)\b/i;
const SYMBOLS: Record<string, string> = { $: 'usd', '€': 'eur', '£': 'gbp', '¥': 'jpy', '₹': 'inr' };

export class Notices {
  rows = 0;
  bad = 0;
  private unconverged = 0;
  private readonly warnings = new Map<string, { count: number; first: string }>();
  private readonly named = new Set(['']);
  private passedThrough = 0;
  private latest: Column[] | undefined;

  /** `isUsed` tells a column that the command reads though it is no field. */
  constructor(
    private readonly flags: Givens,
    private readonly isUsed: (name: string) => boolean,
  ) {}

  /** Says once how each column is read, where that is not plain from its name. */
  describe(columns: Column[]): void {
    if (columns === this.latest) return;
    this.latest = columns;
    const harmless: string[] = [];
    for (const column of columns) {
      const key = column.name + (column.side ?? '');
      if (this.named.has(key) || (!column.field && (column.isMapped || this.isUsed(column.name)))) continue;
      if (this.named.size < 100 * MOST_NAMED_COLUMNS) this.named.add(key);
      if (column.field) this.describeRead(column, column.field.key, columns);
      else if (!warnUnread(column)) harmless.push(`"${column.name}"`);
    }
    const shown = harmless.slice(0, Math.max(MOST_NAMED_COLUMNS - this.passedThrough, 0));
    const more = harmless.length > shown.length ? `, and ${harmless.length - shown.length} more` : '';
    if (shown.length > 0) note(`Not used for pricing, and passed through: ${shown.join(', ')}${more}.`);
    this.passedThrough += shown.length;
  }

  private describeRead(column: Column, key: string, columns: Column[]): void {
    const { name, isFirm, side, unit } = column;
    const cure = `To read it instead, use --column "${name}=${key}".`;
    const rival = columns.find(
      (other) =>
        other.field === column.field && other.side === side && (other.isFirm || other.rank < column.rank) && !isFirm,
    );
    if (isFirm && this.flags[key])
      note(`The book has a column "${name}", so ${flagOf(key)} fills only its empty cells.`);
    else if (this.flags[key]) warn(`The column "${name}" is not read, since ${flagOf(key)} is given. ${cure}`);
    else if (rival) warn(`The column "${name}" is read only where "${rival.name}" is empty. ${cure}`);
    else if (plainName(name) === plainName(key) && (column.field?.kinds || column.field?.part === 'position') && !unit)
      return;
    else if (!isFirm && column.field?.isLater && column.field.kinds)
      note(`"${name}" is read for a contract of kind ${column.field.kinds.join(' or ')}, and passed through.`);
    else if (!isFirm)
      note(`"${name}" is read as the ${key}${unit ? `, in ${unit}` : ''}${side ? `, for ${side}s` : ''}.`);
    const other = unit === 'money' && columns.find((each) => each.unit === unit && each.field);
    if (other && currencyOf(other) !== currencyOf(column))
      warn(`"${other.name}" and "${name}" are in different currencies, and nothing is converted.`);
  }

  count(priced: Priced<Checked>): void {
    this.rows++;
    this.describe(priced.row.columns);
    if ('error' in priced) {
      if (++this.bad <= ERRORS_SHOWN) complain(describeRowError(priced.error));
      return;
    }
    const { converged, warnings } = priced.result;
    if (!converged) this.unconverged++;
    for (const [code, message] of new Map(warnings.toReversed().map(({ code, message }) => [code, message]))) {
      const { count = 0, first = `line ${priced.row.line}: ${message}` } = this.warnings.get(code) ?? {};
      this.warnings.set(code, { count: count + 1, first });
    }
  }

  summarise(): void {
    for (const [code, { count, first }] of this.warnings)
      warn(`${code} on ${count} of ${this.rows} rows, first at ${first}`);
    if (this.unconverged > 0) warn(`${this.unconverged} of ${this.rows} rows did not converge. See their warnings.`);
    if (this.bad > 0) complain(`${this.bad} of ${this.rows} rows could not be priced.`);
  }
}

function currencyOf({ name }: Column): string {
  const sign = CURRENCY.exec(name.replaceAll('_', ' '))?.[0].toLowerCase() ?? '';
  return SYMBOLS[sign] ?? sign;
}

/** Returns whether the column is one to warn of. */
function warnUnread({ name, firstKey }: Column): boolean {
  const meant = firstKey ?? misspelt(name);
  if (!meant && !mayChangePrice(name)) return false;
  const hint = meant && !firstKey ? ` (did you mean ${meant}?)` : '';
  warn(
    `The column "${name}"${hint} may change the price, but is not read. Read it with --column "${name}=FIELD", or pass it through with --column "${name}=".`,
  );
  return true;
}

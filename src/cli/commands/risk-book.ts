import type { AnyGreek } from 'girsanov';
import type { Column } from '../book/columns.js';
import type { Entry } from '../book/entry.js';
import { plainName } from '../book/names.js';
import { namesOf } from '../market/quoted.js';
import { UsageError } from '../output/errors.js';
import { writeOutput } from '../output/output.js';
import { printable, warn } from '../output/terminal.js';
import { riskCsv, riskTable } from '../risk/report.js';
import { Group, kept } from '../risk/totals.js';
import type { TradeRisk } from '../rows/risk.js';
import { shiftsOf } from '../rows/scenario.js';
import type { Inputs } from './inputs.js';
import { runBook } from './run-book.js';

/** Writes a book's totals by group and scenario, and returns how many rows were bad. */
export function riskBook(source: string, inputs: Inputs): Promise<number> {
  const { by, shift = [], json, output } = inputs.settings;
  const shifts = shiftsOf(shift);
  const noColumn = (): UsageError => new UsageError(`--by names "${by}", but the book has no such column.`);
  return runBook(source, inputs, { name: 'risk', shifts }, async ({ header, rows }) => {
    if (by !== undefined && header && placeOfGroup(header, by) < 0) throw noColumn();
    const groups = new Map<string | null, Group>(by === undefined ? [[null, new Group(null, shifts)]] : []);
    let hasColumn = by === undefined || header !== undefined;
    for await (const priced of rows) {
      const { row, entry } = priced;
      const place = by === undefined ? -1 : placeOfGroup(row.columns, by);
      hasColumn ||= place >= 0;
      const name = by === undefined ? null : String(row.values[place] ?? '').trim();
      const group = kept(groups, name, () => new Group(name, shifts));
      if ('error' in priced) group.failed++;
      else group.add(priced.result, entry.quantity ?? 1, underlyingsOf(entry, priced.result, inputs));
    }
    if (!hasColumn && groups.size > 0) throw noColumn();

    const missing = new Set<AnyGreek>();
    const totals = [...groups.values()].flatMap((group) => group.totals(missing));
    if (missing.size > 0) warn(`Some totals have no ${[...missing].join(' or ')}, since one of their trades has none.`);
    if (totals.some(({ failed }) => failed > 0)) warn('The totals lack the trades that could not be priced.');
    if (json) return writeOutput([`${printable(JSON.stringify(totals, null, 2))}\n`], output);
    return writeOutput([/\.csv$/i.test(output ?? '') ? riskCsv(totals) : riskTable(totals, by)], output);
  });
}

/** A column by its own name, or by the field that it is read as. */
function placeOfGroup(columns: Column[], by: string): number {
  const own = columns.findIndex(({ name }) => plainName(name) === plainName(by));
  return own >= 0 ? own : columns.findIndex(({ field }) => field && plainName(field.key) === plainName(by));
}

/** An asset that has no name is known by its spot, so that greeks in different ones are never added. */
function underlyingsOf({ own }: Entry, { spots }: TradeRisk, { flags, market }: Inputs): string[] {
  const cell = (own.underlying ?? flags.underlying)?.value;
  const names = namesOf(cell, market);
  if (names.length === spots.length) return names;
  if (cell !== undefined && spots.length === 1) return [String(cell).trim()];
  return spots.map((spot, asset) => (spots.length > 1 ? `${cell ?? 'asset'} ${asset + 1} at ${spot}` : `spot ${spot}`));
}

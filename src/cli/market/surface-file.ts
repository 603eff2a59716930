// A volatility surface as people keep it in CSV: a grid either way round, or a quote in each row.

import { createReadStream, statSync } from 'node:fs';
import { CsvError } from 'csv-parse/sync';
import type { Surface } from 'girsanov';
import { decode } from '../book/decode.js';
import { FieldError, TextError, UsageError } from '../output/errors.js';
import { note, warn } from '../output/terminal.js';
import type { Moment } from '../trade/dates.js';
import { decimalMarkOf, isRatio, readNumber } from '../trade/numbers.js';
import type { Conventions } from '../trade/settings.js';
import { withUnit } from '../trade/units.js';
import { readAlone } from './read-alone.js';
import type { Layout } from './surface-layout.js';
import { gridLayout, longLayout, recordsOf } from './surface-layout.js';

/** A bare time beyond this many years is more likely days. */
const LONGEST_BARE = 29;
const MOST_BYTES = 0x1000000;
const MISSING = /^(?:|0|-+|–|#?n\/?a|none|null|nan)$/i;
/** Bare quotes whose median is above this are percentages. */
const SURELY_PERCENT = 3;

export interface SurfaceContext {
  conventions: Conventions;
  asOf: Moment | undefined;
  /** For strikes that are given as a share of it. */
  spot: number | undefined;
}

export async function readSurface(path: string, context: SurfaceContext): Promise<Surface> {
  const file = statSync(path, { throwIfNoEntry: false });
  if (!file || file.isDirectory()) throw new UsageError(`There is no surface at ${path}.`);
  if (file.size > MOST_BYTES) throw new UsageError(`The surface ${path} is over the limit of ${MOST_BYTES} bytes.`);
  let text = '';
  for await (const piece of decode(createReadStream(path), undefined, () => {})) text += piece;
  try {
    const { records, delimiter } = recordsOf(text);
    const layout = longLayout(records) ?? gridLayout(records, context.spot);
    const marks = new Set(layout.cells.flatMap(({ quote, strike }) => [quote, strike].map(decimalMarkOf)));
    const decimal = context.conventions.decimal ?? (delimiter !== ',' && marks.has('comma') ? 'comma' : 'point');
    return surfaceOf(layout, { ...context, conventions: { ...context.conventions, decimal } }, path);
  } catch (error) {
    if (!(error instanceof TextError || error instanceof CsvError)) throw error;
    throw new UsageError(`The surface ${path} cannot be read: ${error.message}`);
  }
}

function surfaceOf({ cells, units }: Layout, { conventions, asOf, spot }: SurfaceContext, path: string): Surface {
  const quoted = cells.filter(({ quote }) => !MISSING.test(quote));
  if (quoted.length === 0) throw new TextError('it has no quotes.');
  const sizes = quoted.map(({ quote }) => (isRatio(quote) ? 0 : Number.parseFloat(quote))).sort((a, b) => a - b);
  const isPercent = !units.quote && !conventions.units && sizes[sizes.length >> 1] > SURELY_PERCENT;
  if (isPercent) note(`The quotes of ${path} are read as percentages.`);
  const unit = units.quote ?? conventions.units ?? (isPercent ? 'percent' : 'decimal');

  const smiles = new Map<number, Map<number, number[]>>();
  for (const { line, ...text } of quoted) {
    try {
      const time = readAlone('expiry', text.time, conventions, asOf, units.time) as number;
      if (time > LONGEST_BARE && !units.time && !/[a-z/-]/i.test(text.time)) {
        throw new TextError(`a time of ${text.time} means years. Write ${text.time}d for days, or ${text.time}y.`);
      }
      const share = isRatio(text.strike) || units.strike === 'percent';
      if (share && spot === undefined)
        throw new TextError('a strike in percent needs the spot, from --spot or --market.');
      const strike =
        readNumber(share ? withUnit(text.strike, 'percent') : text.strike, conventions.decimal) *
        (share ? (spot ?? 1) : 1);
      const quote = readNumber(isRatio(text.quote) ? text.quote : withUnit(text.quote, unit), conventions.decimal);
      const smile = smiles.get(time) ?? new Map<number, number[]>();
      // An option that expires today has no volatility left to tell of.
      if (time !== 0) smiles.set(time, smile.set(strike, [...(smile.get(strike) ?? []), quote]));
    } catch (error) {
      if (!(error instanceof TextError || error instanceof FieldError)) throw error;
      throw new TextError(`line ${line}: ${error.message}`);
    }
  }
  const rising = (values: Iterable<number>): number[] => [...new Set(values)].sort((a, b) => a - b);
  const times = rising(smiles.keys());
  const strikes = rising([...smiles.values()].flatMap((smile) => [...smile.keys()]));
  if ([...smiles.values()].some((smile) => [...smile.values()].some((quotes) => new Set(quotes).size > 1))) {
    warn(`${path} has several quotes for one time and strike, such as a call's and a put's. Their mean is taken.`);
  }
  const mean = (quotes: number[] | undefined): number | null =>
    quotes ? quotes.reduce((a, b) => a + b) / quotes.length : null;
  return { times, strikes, values: times.map((time) => strikes.map((strike) => mean(smiles.get(time)?.get(strike)))) };
}

// From flags and cells to a call of the library, and from its errors back to them.

import { type Contract, InputError, type Market, type PriceOptions, type Warning } from 'girsanov';
import { FieldError, TextError } from './errors.js';
import { FIELDS, type Field, fieldNamed } from './fields.js';
import { type Context, type Conventions, checkUnit, readValue } from './values.js';

/** What was given for a field: text, or in a JSON book any value. */
export interface Given {
  value: unknown;
  isFlag?: boolean;
  inPercent?: boolean;
}

export type Givens = Record<string, Given | undefined>;

export interface Request {
  contract: Contract;
  market: Market;
  options: PriceOptions;
  cautions: Warning[];
}

type Values = Record<string, unknown>;

const NOT_APPLICABLE = /^(?:-+|–|n\/?a|none|null)$/i;

/** A book's flags are its `defaults`, which apply only to the kinds of contract that take them. */
export function requestOf(
  own: Givens,
  defaults: Givens,
  conventions: Conventions,
  flagConventions = conventions,
): Request {
  const cautions: Warning[] = [];
  const parts: Record<Field['part'], Values> = { contract: {}, market: {}, method: {}, options: {} };
  const caution = (message: string): void => void cautions.push({ code: 'percent', message });
  for (const field of [...FIELDS].sort((a, b) => Number(b.key === 'asOf') - Number(a.key === 'asOf'))) {
    const kind = parts.contract.kind as Contract['kind'];
    const applies = field.kinds?.includes(kind) ?? true;
    const given = own[field.key] ?? (applies ? defaults[field.key] : undefined);
    if (!given || (!applies && NOT_APPLICABLE.test(String(given.value)))) continue;
    if (!applies && kind !== undefined && isKind(kind))
      throw new FieldError(field.key, `is not for a contract of kind ${kind}.`);
    const { isFlag = false, inPercent = false } = given;
    const context = {
      ...(isFlag ? flagConventions : conventions),
      isFlag,
      inPercent,
      caution,
      isBasket: kind === 'basket',
      asOf: parts.market.asOf as number | undefined,
    };
    parts[field.part][field.key] = readField(field, given.value, context);
  }
  if (parts.contract.kind === undefined)
    throw new FieldError('kind', 'is required: european, asian, barrier, lookback or basket.');
  if (parts.contract.kind === 'custom')
    throw new FieldError('kind', 'cannot be custom here, since a payoff is a function. Use the library.');
  // The library checks all of these, and names the field that is wrong.
  const contract = parts.contract as unknown as Contract;
  return {
    contract,
    market: marketOf(parts.market, contract.kind) as Market,
    options: optionsOf(parts.options, parts.method),
    cautions,
  };
}

function isKind(kind: string): boolean {
  return ['european', 'asian', 'barrier', 'lookback', 'basket'].includes(kind);
}

/** Without the marks by which a spreadsheet keeps a cell as text, and with full-width letters made plain. */
function bare(text: string): string {
  return text
    .replace(/[！-～]/g, (letter) => letter.normalize('NFKC'))
    .trim()
    .replace(/^'|^="(.*)"$/, '$1');
}

function readField(field: Field, value: unknown, context: Context): unknown {
  try {
    const read = typeof value === 'string' ? readValue(field, bare(value), context) : value;
    if (typeof value !== 'string' && field.form === 'date') throw new TextError('must be a date such as 2027-06-18.');
    if (field.form === 'json' && Array.isArray(read))
      for (const asset of read) checkUnits({ ...field, key: 'volatility' }, asset?.volatility, context);
    if (field.form === 'quote' && (typeof value !== 'string' || value.startsWith('{')))
      checkUnits(field, read, context);
    // Times in a JSON array may be dates or tenors too.
    if (field.form !== 'fixings' || !Array.isArray(value)) return read;
    return value.map((time) => readField({ ...field, form: 'time' }, time, context));
  } catch (error) {
    throw error instanceof TextError ? new FieldError(field.key, error.message) : error;
  }
}

function checkUnits(field: Field, quote: unknown, context: Context): void {
  const levels = Array.isArray(quote) ? quote : ((quote as { values?: unknown } | null | undefined)?.values ?? quote);
  for (const level of [levels].flat()) if (typeof level === 'number') checkUnit(field, level, context);
}

function marketOf({ asOf: _, ...market }: Values, kind: string): unknown {
  const { spot, volatility, dividendYield, ...shared } = market;
  if (kind !== 'basket' || 'assets' in market || spot === undefined) return market;
  const spots = [spot].flat();
  const each = (key: string, value: unknown, asset: number): unknown => {
    const values = [value].flat();
    if (values.length === 1 || values.length === spots.length) return values[Math.min(asset, values.length - 1)];
    throw new FieldError(
      key,
      `must have one value, or one for each of the ${spots.length} spots, but has ${values.length}.`,
    );
  };
  if (volatility === undefined) throw new FieldError('volatility', 'is required, but is missing.');
  const assets = spots.map((own, asset) => ({
    spot: own,
    volatility: each('volatility', volatility, asset),
    dividendYield: each('dividendYield', dividendYield, asset),
  }));
  return { ...(spots.length === 1 && { correlation: 1 }), ...shared, assets };
}

function optionsOf(options: Values, method: Values): PriceOptions {
  const [first] = Object.keys(method).filter((key) => method[key] !== false);
  if (first === undefined) return options;
  if (options.method !== undefined)
    throw new FieldError(first, 'builds a method of its own, so it cannot stand beside method.');
  return { ...options, method };
}

/** An error of the library's as one of the flag or column that caused it. Any other error is thrown on. */
export function asFieldError(error: unknown): FieldError {
  if (error instanceof FieldError) return error;
  if (!(error instanceof InputError)) throw error;
  const field = error.field.split(/[.[]/).reverse().map(fieldNamed).find(Boolean);
  const problem = error.message.slice(error.field.length + 1).replace(/ The nearest is .*/, '');
  const isExact = field && error.field.endsWith(field.key);
  return new FieldError(field?.key, isExact ? problem : error.message);
}

// From a flag's or a cell's text to the value that the library takes.

import type { Quote } from 'girsanov';
import { GREEKS } from '../greek-names.js';
import { type DateOrder, readDate } from './dates.js';
import { TextError } from './errors.js';
import type { Field } from './fields.js';
import { type DecimalMark, decimalMarkOf, readNumber, splitList } from './numbers.js';

/** How to read what can be read in two ways. Undefined if nothing has settled it. */
export interface Conventions {
  decimal?: DecimalMark | undefined;
  dateOrder?: DateOrder | undefined;
}

export interface Context extends Conventions {
  /** In a flag, a comma between digits divides a list. */
  isFlag: boolean;
  /** Whether the column's header says that it is in percent. */
  inPercent: boolean;
  isBasket: boolean;
  asOf: number | undefined;
  caution(message: string): void;
}

const TENOR = /^(.*\d)\s*(d|days?|w|wks?|weeks?|m|mo|months?|y|yrs?|years?)$/i;
/** No market quotes a rate or a volatility above 300% without saying so, and few a rate above 50%. */
const SURELY_PERCENT = 3;
const LIKELY_PERCENT = { rate: 0.5, volatility: 1.5 };

export function readValue(field: Field, text: string, context: Context): unknown {
  const word = text.toLowerCase().replace(/[\s_]+/g, '-');
  if (/^(?:\{|\[\s*[[{])/.test(text) || field.form === 'json') return readJson(text);
  const number = (item: string): number =>
    readNumber(context.inPercent && !item.endsWith('%') ? `${item}%` : item, markFor(item, context));
  const list = <T>(read: (item: string) => T, source = text): T[] => itemsOf(field, source, context).map(read);
  const perAsset = context.isBasket && field.part === 'market' && field.key !== 'rate';
  switch (field.form) {
    case 'word':
      return field.key === 'type' ? ({ c: 'call', p: 'put' }[word] ?? word) : word;
    case 'words':
      return word === 'all'
        ? [...GREEKS]
        : text
            .toLowerCase()
            .split(/[\s,;|]+/)
            .filter(Boolean);
    case 'flag':
      return readFlag(word);
    case 'number':
      if (field.key === 'strike' && word === 'floating') return word;
      if (text.endsWith('%') && field.part !== 'options')
        throw new TextError(`must be an amount, not a percentage, but is "${text}".`);
      return perAsset ? list(number) : number(text);
    case 'numbers':
      return list(number);
    case 'drift':
      return /^[a-z]/.test(word) ? word : list(number);
    case 'matrix':
      return text.includes('|') ? text.split('|').map((row) => list(number, row)) : number(text);
    case 'date':
      return readDate(text, context.dateOrder) ?? refuseDate(text);
    case 'time':
      return readTime(text, context);
    case 'fixings':
      return word === 'continuous' ? word : readFixings(field, text, context);
    case 'quote': {
      const quote = (item: string): Quote => readQuote(field, item, context, number);
      return perAsset
        ? text.includes(':')
          ? text.split('|').map((item) => quote(item.trim()))
          : list(quote)
        : quote(text);
    }
  }
}

/** A flag is typed with a decimal point, unless --decimal says otherwise. */
function markFor(item: string, { decimal, isFlag }: Context): DecimalMark | undefined {
  return decimal ?? (isFlag && !item.includes(',') ? 'point' : undefined);
}

function itemsOf(field: Field, text: string, { decimal, isFlag }: Context): string[] {
  if (field.key === 'pastFixings' && mayGroupWithSpaces(text)) {
    throw new TextError(
      `"${text}" is ambiguous: a space may divide prices or group thousands. Put semicolons between the prices.`,
    );
  }
  const isOneNumber = !/[ ;|[]/.test(text) && text.includes(',') && decimalMarkOf(text) !== undefined;
  if (!isOneNumber || isFlag) return splitList(text, decimal !== 'comma');
  if (decimal === 'comma') return [text];
  // A basket has several of everything. Elsewhere 100,105 may be one price or two.
  if (decimal === 'point' && (field.key !== 'pastFixings' || decimalMarkOf(text) === 'comma'))
    return splitList(text, true);
  throw new TextError(
    `"${text}" is ambiguous: it may be one number or a list. Put spaces between a list's items, and leave out thousands separators.`,
  );
}

/** Two prices such as 95 105 are alike in size, and the parts of one such as 4 800 seldom are. */
function mayGroupWithSpaces(text: string): boolean {
  const pairs = /[;|]/.test(text) ? [] : [...text.matchAll(/(?:^| )(\d{1,3})(?= (\d{3})(?!\d))/g)];
  return pairs.some(([, first, second]) => second.startsWith('0') || Number(second) > 3 * Number(first));
}

function readJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new TextError(`is not valid JSON: ${(error as Error).message}`);
  }
}

function readFlag(word: string): boolean {
  if (/^(?:true|yes|y|1)$/.test(word)) return true;
  if (/^(?:false|no|n|0)$/.test(word)) return false;
  throw new TextError(`must be true or false, but is "${word}".`);
}

function refuseDate(text: string): never {
  const serial = /^\d{5}$/.test(text)
    ? " It may be a spreadsheet's serial day, whose start is ambiguous: save the column as dates."
    : '';
  throw new TextError(`must be a date such as 2027-06-18, but is "${text}".${serial}`);
}

function readTime(text: string, context: Context): number {
  const day = readDate(text, context.dateOrder);
  if (day !== undefined) {
    if (context.asOf === undefined)
      throw new TextError(`"${text}" is a date, so --as-of or an as-of column must say what today is.`);
    if (day < context.asOf) throw new TextError(`"${text}" lies before the as-of date.`);
    return (day - context.asOf) / 365;
  }
  if (/^\d{5}$/.test(text)) refuseDate(text);
  const [, count = text, unit = 'y'] = TENOR.exec(text) ?? [];
  if (!/^[+-]?[\d.,]+(?:e[+-]?\d+)?$/i.test(count))
    throw new TextError(`must be years (0.5), a tenor (6m, 90d) or a date (2027-06-18), but is "${text}".`);
  const size = readNumber(count, markFor(count, context));
  return { d: size / 365, w: (7 * size) / 365, m: size / 12 }[unit[0].toLowerCase()] ?? size;
}

/** A whole number is a count. One time is written as a tenor, a date, a fraction, or in brackets. */
function readFixings(field: Field, text: string, context: Context): number | number[] {
  const isOneTime = TENOR.test(text) ? !/[a-z].*\d/i.test(text) : readDate(text, context.dateOrder) !== undefined;
  if (isOneTime) return [readTime(text, context)];
  const isCount = /^\d+(?:[.,]0{1,2})?$|^[1-9]\d{0,2}(?:[.,\u00a0\u202f'’]\d{3})+$/.test(text);
  const count = isCount ? readNumber(text, markFor(text, context)) : Number.NaN;
  return Number.isInteger(count) ? count : itemsOf(field, text, context).map((item) => readTime(item, context));
}

function readQuote(field: Field, text: string, context: Context, number: (item: string) => number): Quote {
  const level = (item: string): number =>
    item.endsWith('%') || context.inPercent ? number(item) : checkUnit(field, number(item), context);
  if (!text.includes(':')) return level(text);
  const points = splitList(text, context.decimal !== 'comma').map((point) => point.split(':'));
  if (points.some((point) => point.length !== 2))
    throw new TextError(`must be a curve such as 6m:2% 1y:4%, but is "${text}".`);
  return { times: points.map(([time]) => readTime(time, context)), values: points.map(([, value]) => level(value)) };
}

/** Asks about a rate or a volatility that looks like a percentage without its sign. */
export function checkUnit({ key }: Field, value: number, { caution }: Pick<Context, 'caution'>): number {
  const meaning = `${value} means ${Number((100 * value).toPrecision(12))}%`;
  if (Math.abs(value) > SURELY_PERCENT) {
    throw new TextError(
      `of ${meaning}. Did you mean ${value} percent? Write ${value}% or ${Number((value / 100).toPrecision(12))}, or if it is right, write it with a percent sign.`,
    );
  }
  if (Math.abs(value) > LIKELY_PERCENT[key === 'volatility' ? key : 'rate'])
    caution(`A ${key} of ${meaning}. If you meant ${value} percent, write ${value}%.`);
  return value;
}

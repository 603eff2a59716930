// `--market`: one file of named underlyings.

import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { AnyMarket } from 'girsanov';
import { closedForm, InputError } from 'girsanov';
import { isObject } from '../book/row.js';
import { FieldError, TextError, UsageError } from '../output/errors.js';
import type { Moment } from '../trade/dates.js';
import type { Given, Givens } from '../trade/request.js';
import type { Conventions } from '../trade/settings.js';
import { readAlone } from './read-alone.js';
import { readSurface } from './surface-file.js';

const KEYS = ['asOf', 'rate', 'underlyings', 'correlations'];
export const ASSET_KEYS = ['spot', 'volatility', 'dividendYield', 'dividends'] as const;

type Underlying = Partial<Record<(typeof ASSET_KEYS)[number], unknown>>;

export interface MarketFile {
  /** The rate, and any as-of date. */
  shared: Givens;
  underlyings: Map<string, Underlying>;
  correlations: Map<string, number>;
}

export const pairOf = (a: string, b: string): string => JSON.stringify([a, b].sort());
export const data = (value: unknown): Given => ({ value, isData: true });

/** Its values take the forms of a JSON book's, and a volatility may be the path of a surface, from the file's folder. */
export async function readMarket(path: string, flags: Givens, conventions: Conventions): Promise<MarketFile> {
  let place = '';
  try {
    if (!existsSync(path)) throw new UsageError(`There is no market at ${path}.`);
    const file: unknown = JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, ''));
    if (!isObject(file) || !isObject(file.underlyings))
      throw new TextError('it must be an object with a rate and underlyings.');
    checkKeys(file, KEYS);
    const date = flags.asOf?.value ?? file.asOf;
    const asOf = date === undefined ? undefined : (readAlone('asOf', date, conventions, undefined) as Moment);
    if (file.rate === undefined) throw new TextError('rate is required, but is missing.');
    const rate = readAlone('rate', file.rate, conventions, asOf);

    const underlyings = new Map<string, Underlying>();
    for (const [name, given] of Object.entries(file.underlyings)) {
      place = `underlyings.${name}: `;
      if (!isObject(given)) throw new TextError('it must be an object with a spot and a volatility.');
      checkKeys(given, ASSET_KEYS);
      const asset: Underlying = {};
      for (const key of ASSET_KEYS.filter((own) => given[own] !== undefined)) {
        const surface = key === 'volatility' && surfacePath(given[key]);
        asset[key] = surface
          ? await readSurface(resolve(dirname(path), surface), {
              conventions,
              asOf,
              spot: asset.spot as number | undefined,
            })
          : readAlone(key, given[key], conventions, asOf);
      }
      // With no time left, this only checks.
      closedForm({ kind: 'european', type: 'call', strike: 0, expiry: 0 }, {
        volatility: 0,
        ...asset,
        rate,
      } as AnyMarket);
      underlyings.set(name, asset);
    }
    place = 'correlations: ';
    const correlations = correlationsOf(file.correlations ?? [], underlyings);
    return { shared: { rate: data(rate), ...(asOf && { asOf: data(asOf) }) }, underlyings, correlations };
  } catch (error) {
    if (![TextError, FieldError, InputError, SyntaxError].some((kind) => error instanceof kind)) throw error;
    const problem = `${error instanceof FieldError ? `${error.field} ` : ''}${(error as Error).message.replace(/^market\./, '')}`;
    throw new UsageError(`The market ${path} cannot be read: ${place}${problem}`);
  }
}

/** The path, if a volatility is the name of a surface's file. */
export function surfacePath(value: unknown): string | undefined {
  return typeof value === 'string' && /^@|\.(?:csv|tsv|txt)$/i.test(value.trim())
    ? value.trim().replace(/^@/, '')
    : undefined;
}

function checkKeys(given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new TextError(`"${unknown}" is not one of ${known.join(', ')}.`);
}

function correlationsOf(given: unknown, underlyings: Map<string, Underlying>): Map<string, number> {
  const correlations = new Map<string, number>();
  for (const item of Array.isArray(given) ? given : [given]) {
    const [a, b, value] = Array.isArray(item) && item.length === 3 ? item : [];
    if (typeof value !== 'number' || !(Math.abs(value) <= 1) || (a === b && value !== 1)) {
      throw new TextError(`each must be [NAME, NAME, a number from -1 to 1], but one is ${JSON.stringify(item)}.`);
    }
    const unknown = [a, b].find((name) => !underlyings.has(name));
    if (unknown !== undefined) throw new TextError(`"${unknown}" is not among the underlyings.`);
    if ((correlations.get(pairOf(a, b)) ?? value) !== value) throw new TextError(`${a} and ${b} have two.`);
    correlations.set(pairOf(a, b), value);
  }
  return correlations;
}

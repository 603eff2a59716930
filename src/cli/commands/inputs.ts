// From the command line's options to a trade's fields. Files are read here, so that all that follows is data.

import { existsSync, readFileSync } from 'node:fs';
import type { MarketFile } from '../market/market-file.js';
import { data, readMarket, surfacePath } from '../market/market-file.js';
import { readAlone } from '../market/read-alone.js';
import { readSurface } from '../market/surface-file.js';
import { UsageError } from '../output/errors.js';
import type { Moment } from '../trade/dates.js';
import { FIELDS } from '../trade/fields.js';
import { splitList } from '../trade/numbers.js';
import type { Givens } from '../trade/request.js';
import type { Settings } from '../trade/settings.js';

export interface Inputs {
  flags: Givens;
  market: MarketFile | undefined;
  settings: Settings;
}

export async function inputsOf(options: Settings & Record<string, unknown>): Promise<Inputs> {
  const flags: Givens = Object.fromEntries(
    FIELDS.filter(({ key }) => options[key] !== undefined).map(({ key }) => [key, { value: options[key] }]),
  );
  if (flags.script) flags.script = { value: scriptOf(String(options.script)) };
  if (options.surface !== undefined && flags.volatility)
    throw new UsageError('--surface gives the volatility, so it cannot stand beside --volatility.');
  const { decimal, dateOrder, units } = options;
  const conventions = { decimal, dateOrder, units };
  const market = options.market === undefined ? undefined : await readMarket(options.market, flags, conventions);

  const items = String(options.surface ?? options.volatility).split('|');
  const paths = items.map((item) => (options.surface === undefined ? surfacePath(item) : item));
  if (paths.some(Boolean)) {
    const asOf = (
      flags.asOf ? readAlone('asOf', flags.asOf.value, conventions, undefined) : market?.shared.asOf?.value
    ) as Moment | undefined;
    const spots = splitList(String(options.spot ?? ''), decimal !== 'comma');
    const volatilities: unknown[] = [];
    for (const [k, path] of paths.entries()) {
      const spot =
        spots.length === paths.length ? (readAlone('spot', spots[k], conventions, asOf) as number) : undefined;
      volatilities.push(
        path
          ? await readSurface(path, { conventions, asOf, spot })
          : readAlone('volatility', items[k], conventions, asOf),
      );
    }
    flags.volatility = data(volatilities.length > 1 ? volatilities : volatilities[0]);
  }
  return { flags, market, settings: options };
}

/** Every script calls `pay`, so text with no bracket is the name of a file. */
function scriptOf(given: string): string {
  const path = given.replace(/^@/, '');
  if (given.includes('(') && !existsSync(path)) return given;
  if (!existsSync(path))
    throw new UsageError(`--script must be a script, or a file that holds one, but there is none at ${path}.`);
  return readFileSync(path, 'utf8');
}

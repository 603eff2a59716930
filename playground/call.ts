// From the form's text to a call of `price`, and from that call to code. The library does the checking.

import type { AnyContract, AnyMarket, PriceOptions } from 'girsanov';
import { GREEKS } from '../src/types/greek-names.js';

export interface Call {
  contract: Exclude<AnyContract, { kind: 'custom' }>;
  market: AnyMarket;
  options: PriceOptions;
}

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

/** Text that is not a number stays text, so that 'floating' passes and a slip is named. */
function read(text: string): number | string | undefined {
  return NUMBER.test(text) ? Number(text) : text.toLowerCase() || undefined;
}

function readPercent(text: string): number | string | undefined {
  const value = read(text.replace(/\s*%$/, ''));
  return typeof value === 'number' ? Number((value / 100).toPrecision(15)) : value;
}

const itemsOf = (text: string): string[] => text.split(/,?\s+/);

export function callOf(values: Record<string, string>): Call {
  const { spot, volatility, rate, dividendYield, correlation, weights, relativeTolerance, seed, ...terms } = values;
  const contract = Object.fromEntries(Object.entries(terms).map(([key, text]) => [key, read(text)]));
  const options = { relativeTolerance: read(relativeTolerance), seed: read(seed) };
  const assetOf = (pick: (text: string) => string): object => ({
    spot: read(pick(spot)),
    volatility: readPercent(pick(volatility)),
    dividendYield: readPercent(pick(dividendYield)),
  });
  if (terms.kind !== 'basket') {
    return {
      contract,
      market: { ...assetOf(String), rate: readPercent(rate) },
      options: { ...options, greeks: GREEKS },
    } as unknown as Call;
  }
  // One value serves every asset.
  const count = Math.max(...[weights, spot, volatility, dividendYield].map((text) => itemsOf(text).length));
  const assets = Array.from({ length: count }, (_, asset) =>
    assetOf((text) => itemsOf(text).at(itemsOf(text).length > 1 ? asset : 0) ?? ''),
  );
  return {
    contract: { ...contract, weights: weights ? itemsOf(weights).map(read) : undefined },
    market: { rate: readPercent(rate), correlation: read(correlation), assets },
    options: { ...options, greeks: GREEKS },
  } as unknown as Call;
}

function literal(value: unknown): string {
  if (typeof value === 'string') return `'${value}'`;
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{ ${entries.map(([key, item]) => `${key}: ${literal(item)}`).join(', ')} }`;
}

/** Breaks after a comma, so that a line fits its card. */
function wrapped(text: string): string {
  return text
    .replace(/(.{1,46}(?:, (?=\w+:|\{)|$)|.+?(?:, (?=\w+:|\{)|$))/g, (line) => `${line.trimEnd()}\n    `)
    .trimEnd();
}

export function codeOf({ contract, market, options }: Call): string {
  const lines = [contract, market, options].map((argument) => `  ${wrapped(literal(argument))},\n`);
  return `import { price } from 'girsanov';\n\nconst result = price(\n${lines.join('')});`;
}

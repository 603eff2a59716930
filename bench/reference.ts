import { readFileSync } from 'node:fs';
import type { Contract, Market } from 'girsanov';

export interface Row {
  group: string;
  contract: Exclude<Contract, { kind: 'custom' }>;
  market: Market;
  logPrice: number;
}

/** Prices by quadrature. See test/fixtures/README.md. */
export function referenceRows(file: 'quadrature' | 'random-quadrature'): Row[] {
  return JSON.parse(readFileSync(new URL(`../test/fixtures/${file}.json`, import.meta.url), 'utf8'));
}

export function labelOf({ group, contract, market }: Row): string {
  const fixings =
    'fixings' in contract ? ` n=${Array.isArray(contract.fixings) ? contract.fixings.length : contract.fixings}` : '';
  const volatility =
    'volatility' in market && typeof market.volatility === 'number' ? ` σ=${+market.volatility.toPrecision(2)}` : '';
  const strike = typeof contract.strike === 'number' ? +contract.strike.toPrecision(4) : contract.strike;
  return `${group}: ${contract.kind} ${contract.cashPayout ? 'digital ' : ''}${contract.type} K=${strike}${fixings}${volatility}`;
}

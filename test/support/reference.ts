import { readFileSync } from 'node:fs';

export function fixture(name) {
  return JSON.parse(readFileSync(new URL(`../fixtures/${name}.json`, import.meta.url), 'utf8'));
}

export function label({ contract, market }) {
  const { fixings, ...rest } = contract;
  const terms = [...Object.values(rest), Array.isArray(fixings) ? `${fixings.length} times` : fixings];
  return `${terms.filter((term) => term !== undefined).join(' ')} σ=${JSON.stringify(market.volatility ?? 'several')}`;
}

/** Rows of a fixture as cases for `it.each`, each after its name. */
export function cases(rows) {
  return rows.map((row) => [label(row), row]);
}

export const MARKET = { spot: 50, rate: 0.05, volatility: 0.25 };
export const ASIAN = { kind: 'asian', type: 'call', strike: 70, expiry: 1, fixings: 252 };
/** By quadrature: the `headline` row at a strike of 70. */
export const ASIAN_PRICE = 0.058693079705;

export const SURFACES = fixture('surfaces');

/** The rows of `models.json` in these groups, each with its surface in place of that one's name. */
export function modelRows(groups) {
  return fixture('models')
    .filter(({ group }) => groups.test(group))
    .map((row, k) => [
      `${row.group} ${k}: ${row.contract.kind}`,
      { ...row, market: SURFACES[row.market]?.market ?? row.market },
    ]);
}

export const HESTON = {
  model: 'heston',
  variance: 0.04,
  meanReversion: 2,
  longRunVariance: 0.05,
  volatilityOfVariance: 0.4,
  correlation: -0.6,
};
export const CIR = { model: 'cir', rate: 0.04, meanReversion: 0.6, longRunRate: 0.06, volatility: 0.18 };

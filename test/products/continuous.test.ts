// Each formula for continuous watching against the simulation, which shares no code with it.

import { closedForm, price } from 'girsanov';
import { describe, expect, it } from 'vitest';
import { expectAgrees, expectRelative } from '../support/agree.js';
import { cases } from '../support/reference.js';

const types = ['call', 'put'];
const watched = { expiry: 0.8, fixings: 'continuous' };
const contracts = types.flatMap((type) => [
  ...['in', 'out'].flatMap((knock) =>
    [92, 108].flatMap((barrier) => {
      const terms = { kind: 'barrier', type, ...watched, barrier, direction: barrier < 100 ? 'down' : 'up', knock };
      return [
        { ...terms, strike: 90, rebate: 3 },
        { ...terms, strike: 101 },
        { ...terms, strike: 110, cashPayout: 4, rebate: 1 },
      ];
    }),
  ),
  ...['floating', 95, 105].flatMap((strike) =>
    [[], [97, 104]].map((pastFixings) => ({ kind: 'lookback', type, ...watched, strike, pastFixings })),
  ),
  { kind: 'lookback', type, ...watched, strike: 106, cashPayout: 2 },
  ...['floating', 102].map((strike) => ({ kind: 'asian', type, ...watched, strike, average: 'geometric' })),
]);

describe.each([
  ['an ordinary market', { rate: 0.06, dividendYield: 0.02, volatility: 0.3 }],
  ['a rate equal to the yield', { rate: 0.04, dividendYield: 0.04, volatility: 0.2 }],
  ['a negative rate', { rate: -0.03, dividendYield: -0.03, volatility: 0.15 }],
  ['a low volatility', { rate: 0.09, dividendYield: 0, volatility: 0.02 }],
])('in %s', (_, quotes) => {
  const market = { spot: 100, ...quotes };
  it.each(cases(contracts.map((contract) => ({ contract, market }))))('%s', (_name, { contract }) => {
    const exact = closedForm(contract, market) ?? price(contract, market, { paths: 200_000, seed: 1 });
    const result = price(contract, market, { method: { sampler: 'sobol', drift: 'optimal' }, paths: 25_000 });
    expectAgrees(result, exact.price, 4.5 * (exact.standardError ?? 0) + 1e-12);
  });
});

it.each([1e-3, 1e-6, 1e-8, 1e-10, 1e-13])(
  'tends to the price without volatility at a volatility of %d',
  (volatility) => {
    for (const contract of contracts) {
      const market = { spot: 100, rate: 0.13, dividendYield: 0.02 };
      const exact = closedForm(contract, { ...market, volatility });
      expect([exact.price, exact.delta, exact.gamma, exact.vega, exact.rho].every(Number.isFinite)).toBe(true);
      expect(Math.abs(exact.price - price(contract, { ...market, volatility: 0 }).price)).toBeLessThan(
        100 * volatility + 1e-12,
      );
    }
  },
);

it('is continuous where the rate meets the yield', () => {
  for (const contract of contracts) {
    const at = (gap) =>
      closedForm(contract, { spot: 100, rate: 0.04 + gap, dividendYield: 0.04, volatility: 0.2 }).price;
    for (const gap of [1e-12, -1e-9]) expectRelative(at(gap), at(0), 1e-6);
  }
});

it.each([1e-7, 1e-8, 1e-9, 1e-10, 1e-12])(
  'has even odds of a barrier that lies at the forward, at a volatility of %d',
  (volatility) => {
    for (const rate of [0.03, 0.07, 0.11, 0.4]) {
      const market = { spot: 100, rate, volatility };
      const level = 100 * Math.exp(rate * 0.8);
      const terms = { type: 'call', ...watched, strike: 90 };
      const barrier = { kind: 'barrier', ...terms, barrier: level, direction: 'up', knock: 'out', rebate: 2 };
      expectRelative(closedForm(barrier, market).price, (Math.exp(-rate * 0.8) * (level - 90 + 2)) / 2, 0.01);
      expect(closedForm({ kind: 'lookback', ...terms, strike: level }, market).price).toBeLessThan(100 * volatility);
    }
  },
);

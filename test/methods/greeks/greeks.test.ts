import { closedForm, price } from 'girsanov';
import { expect, it } from 'vitest';
import { expectAgrees, expectRelative, expectSame, refusal } from '../../support/agree.js';
import { ASIAN, cases, fixture, MARKET } from '../../support/reference.js';
import { customTwin } from '../../support/twin.js';

const greeks = ['delta', 'gamma', 'vega', 'rho'];
const rows = cases(fixture('quadrature').filter((row) => row.greeks));

it.each(rows)('agrees with quadrature, to a small error, on %s', (_, row) => {
  const result = price(row.contract, row.market, { paths: 100_000, greeks });
  for (const [name, value] of Object.entries(row.greeks)) {
    // The reference has three digits at least.
    expectAgrees(result.greeks[name], value, 5e-4 * Math.abs(value));
    expect(result.greeks[name].standardError / Math.abs(value), name).toBeLessThan(
      row.contract.kind === 'barrier' ? 0.1 : 0.02,
    );
  }
});

const terms = { type: 'call', strike: 52, expiry: 0.75 };
it.each([
  ['a European', { kind: 'european', ...terms }],
  ['a digital', { kind: 'european', ...terms, cashPayout: 10 }],
  ['a geometric Asian that counts today', { kind: 'asian', ...terms, average: 'geometric', fixings: [0, 0.25, 0.5] }],
  [
    'a continuous barrier',
    { kind: 'barrier', ...terms, fixings: 'continuous', barrier: 44, direction: 'down', knock: 'out', rebate: 1 },
  ],
  [
    'a continuous lookback',
    { kind: 'lookback', ...terms, strike: 'floating', fixings: 'continuous', pastFixings: [46] },
  ],
])('has the same greeks by simulation, by formula and by differences of the formula, for %s', (_, contract) => {
  const exact = closedForm(contract, MARKET);
  const at = (field, move) => closedForm(contract, { ...MARKET, [field]: MARKET[field] + move }).price;
  const slope = (field) => (at(field, 1e-5) - at(field, -1e-5)) / 2e-5;
  expectRelative(exact.delta, slope('spot'), 1e-6);
  expectRelative(exact.vega, slope('volatility'), 1e-6);
  expectRelative(exact.rho, slope('rate'), 1e-6);
  expectRelative(exact.gamma, (at('spot', 1e-2) - 2 * exact.price + at('spot', -1e-2)) / 1e-4, 1e-4);
  for (const method of ['crude', { sampler: 'sobol', drift: 'optimal' }]) {
    const result = price(contract, MARKET, { method, paths: 300_000, greeks });
    for (const name of greeks) expectAgrees(result.greeks[name], exact[name]);
  }
});

it('has the greeks of a custom payoff that jumps', () => {
  const digital = { ...ASIAN, strike: 55, fixings: 6, cashPayout: 1 };
  const [builtIn, custom] = [digital, customTwin(digital, MARKET)].map((contract) =>
    price(contract, MARKET, { paths: 100_000, greeks }),
  );
  for (const name of greeks) expectSame(custom.greeks[name], builtIn.greeks[name]);
});

it('gives only the greeks that are asked for, each with its interval', () => {
  const { delta, ...others } = price(ASIAN, MARKET, { greeks: ['delta'] }).greeks;
  expect(others).toEqual({});
  expect(delta.interval[0]).toBeLessThan(delta.value - delta.standardError);
  expect(delta.interval[1]).toBeGreaterThan(delta.value + delta.standardError);
  expect(price(ASIAN, MARKET)).not.toHaveProperty('greeks');
});

it('refuses greeks on several assets', () => {
  const market = { rate: 0, correlation: 0, assets: [50, 60].map((spot) => ({ spot, volatility: 0.2 })) };
  expect(refusal(() => price({ kind: 'basket', ...terms, of: 'max' }, market, { greeks })).field).toBe(
    'options.greeks',
  );
});

const far = { kind: 'barrier', type: 'put', knock: 'in', expiry: 1 };
it.each([
  [
    'a touch that the bridge makes',
    { ...far, strike: 42, fixings: 'continuous', barrier: 110, direction: 'up', cashPayout: 1 },
    { sampler: 'sobol', drift: 'optimal' },
  ],
  [
    'a known part in the tail',
    { ...far, strike: 15, fixings: 3, barrier: 40, direction: 'down' },
    { sampler: 'sobol', drift: 'optimal', conditioning: 'preintegration' },
  ],
  [
    'a twist that a bumped market outruns',
    { ...far, strike: 20, fixings: 50, barrier: 42, direction: 'down' },
    { sampler: 'sobol', drift: 'two-twist', conditioning: 'crossing' },
  ],
])('keeps its greeks true for %s', (_, contract, method) => {
  // A put that pays only past its barrier is a European, so each of these has a formula.
  const exact = closedForm(contract, MARKET);
  const result = price(contract, MARKET, { method, paths: 25_000, greeks });
  expect(result.paths).toBeGreaterThan(0);
  for (const name of greeks) expectAgrees(result.greeks[name], exact[name]);
});

it("has the gamma of an average whose strike today's fixing all but meets", () => {
  const contract = { ...ASIAN, strike: 26, fixings: [0, 1], cashPayout: 1 };
  const market = { ...MARKET, volatility: 1.5 };
  const result = price(contract, market, { method: { sampler: 'sobol' }, paths: 1e6, greeks });
  for (const name of greeks) expectAgrees(result.greeks[name], closedForm(contract, market)[name]);
});

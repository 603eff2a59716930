import { blackScholes, closedForm, compare, geometricAsian, optimalDrift, price } from 'girsanov';
import { describe, expect, it } from 'vitest';
import { refusal } from '../support/agree.js';
import { ASIAN, MARKET } from '../support/reference.js';

const BARRIER = { ...ASIAN, kind: 'barrier', barrier: 45, direction: 'down', knock: 'out', rebate: 1, cashPayout: 2 };
const OPTIONS = { relativeTolerance: 0.1, absoluteTolerance: 0.1, maxPaths: 5000, confidence: 0.9, seed: 1 };

describe.each([Number.NaN, Infinity, -Infinity, null, '1', true])('%s', (bad) => {
  it('is refused in every number, by name', () => {
    const call = { contract: BARRIER, market: { ...MARKET, dividendYield: 0 }, options: OPTIONS };
    for (const [part, fields] of Object.entries(call)) {
      for (const key of Object.keys(fields)) {
        const { contract, market, options } = { ...call, [part]: { ...fields, [key]: bad } };
        expect(refusal(() => price(contract, market, options)).field).toBe(`${part}.${key}`);
      }
    }
  });

  it('is refused inside arrays and curves', () => {
    expect(refusal(() => price({ ...ASIAN, pastFixings: [50, bad] }, MARKET)).field).toMatch(/^contract.pastFixings/);
    expect(refusal(() => price({ ...ASIAN, fixings: [0.5, bad] }, MARKET)).field).toMatch(/^contract.fixings/);
    expect(refusal(() => price(ASIAN, { ...MARKET, rate: { times: [1], values: [bad] } })).field).toMatch(
      /^market.rate/,
    );
  });

  it('is refused as a whole argument', () => {
    expect(refusal(() => price(bad, MARKET)).field).toBe('contract');
    expect(refusal(() => price(ASIAN, bad)).field).toBe('market');
    expect(refusal(() => price(ASIAN, MARKET, bad)).field).toBe('options');
  });
});

it('names the nearest key, what was given and what is allowed', () => {
  expect(refusal(() => price(ASIAN, MARKET, { sead: 1 })).message).toMatch(/seed/);
  expect(refusal(() => price(ASIAN, MARKET, { method: { drfit: 'optimal' } })).message).toMatch(/drift/);
  expect(refusal(() => price({ ...ASIAN, type: 'cal' }, MARKET)).message).toMatch(/call.*put.*cal/);
});

it.each([
  ['paths beside a tolerance', ASIAN, { paths: 100, relativeTolerance: 0.1 }],
  ['a control that does not fit', BARRIER, { method: { control: 'geometric' } }],
  ['a drift that does not fit', ASIAN, { method: { drift: 'two-twist' } }],
  ['a conditioning that does not fit', BARRIER, { method: { conditioning: 'crossing' } }],
  ['strata on quasi-random points', ASIAN, { method: { sampler: 'sobol', strata: 4 } }],
  ['an unknown greek', ASIAN, { greeks: ['vanna'] }],
])('refuses %s', (_, contract, options) => {
  expect(refusal(() => price(contract, MARKET, options)).field).toMatch(/^options\./);
});

it('says when a method needs flat quotes, and when a formula does not fit', () => {
  const market = { ...MARKET, volatility: { times: [0.5, 1], values: [0.3, 0.25] } };
  for (const drift of ['su-fu', 'guasoni-robertson']) {
    expect(refusal(() => price(ASIAN, market, { method: { drift } })).message).toMatch(/flat/);
  }
  expect(closedForm(ASIAN, MARKET)).toBeUndefined();
  expect(refusal(() => blackScholes(ASIAN, MARKET)).field).toMatch(/^contract/);
  expect(refusal(() => geometricAsian(BARRIER, MARKET)).field).toMatch(/^contract/);
});

it('never changes its arguments', () => {
  const freeze = (value) => {
    if (typeof value === 'object') for (const item of Object.values(Object.freeze(value))) freeze(item);
    return value;
  };
  const contract = freeze({ ...ASIAN, fixings: [0, 0.5, 1], pastFixings: [60, 40] });
  const market = freeze({ ...MARKET, rate: { times: [0.5, 1], values: [0.02, 0.03] } });
  const options = freeze({ paths: 100, greeks: ['rho', 'delta'] });
  const drift = freeze(optimalDrift(contract, market).shifts);
  expect(compare(contract, market, freeze([{ drift }, 'auto']), options)).toHaveLength(2);
});

it('prices the most fixings that it allows', () => {
  const result = price({ ...ASIAN, fixings: 100_000 }, MARKET, { relativeTolerance: 1e-4 });
  const limit = price({ ...ASIAN, fixings: 'continuous' }, MARKET, { relativeTolerance: 1e-4 });
  expect(Math.abs(result.price / limit.price - 1)).toBeLessThan(3e-4);
});

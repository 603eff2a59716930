import { blackScholes, price } from 'girsanov';
import { describe, expect, it } from 'vitest';
import { expectAgrees, expectSame, refusal } from '../../support/agree.js';
import { ASIAN, fixture, MARKET } from '../../support/reference.js';
import { customTwin } from '../../support/twin.js';

const average = (path) => path.reduce((sum, value) => sum + value, 0) / path.length;
const custom = (payoff, fixings = 1) => ({ kind: 'custom', expiry: 1, fixings, payoff });
const exact = (contract, market = MARKET) => price(contract, market, { relativeTolerance: 1e-3 });

describe.each([0, 1, 2])('with seed %i, converges to 2% within 300,000 paths on', (seed) => {
  const converge = (contract, market = MARKET) => {
    const result = price(contract, market, { relativeTolerance: 0.02, maxPaths: 300_000, seed });
    expect(result.warnings).toEqual([]);
    return result;
  };

  it('an Asian put worth 1e-11 of the spot', () => {
    const row = fixture('quadrature').find(({ group, contract }) => group === 'hard' && contract.type === 'put');
    expectAgrees(
      converge(
        custom((path) => Math.max(15 - average(path), 0), 252),
        row.market,
      ),
      row.price,
    );
  });

  it.each([1, -1])('%i strangle on the average, 3.5 deviations out', (sign) => {
    const wings = [
      { type: 'put', strike: 31 },
      { type: 'call', strike: 85 },
    ].map((wing) => exact({ ...ASIAN, fixings: 52, ...wing }).price);
    const strangle = (path) => sign * Math.max(31 - average(path), average(path) - 85, 0);
    expectAgrees(converge(custom(strangle, 52)), sign * (wings[0] + wings[1]), 1e-3 * (wings[0] + wings[1]));
  });

  it('a far call on the best of four assets', () => {
    const market = {
      rate: 0.05,
      correlation: 0.3,
      assets: [100, 105, 95, 100].map((spot) => ({ spot, volatility: 0.2 })),
    };
    const basket = { kind: 'basket', type: 'call', of: 'max', strike: 280, expiry: 1 };
    expectSame(converge(customTwin(basket, market), market), exact(basket, market));
  });
});

it('passes on what the payoff throws, and then works as before', () => {
  const call = custom(([final]) => Math.max(final - 50, 0));
  const before = price(call, MARKET);
  const failure = new RangeError('No fixing.');
  let calls = 0;
  const failing = custom(() => {
    if (++calls > 500) throw failure;
    return 1;
  });
  expect(() => price(failing, MARKET)).toThrow(failure);
  expect(price(call, MARKET)).toEqual(before);
});

it.each([Number.NaN, Infinity, undefined, '1', null, 1n])('refuses a payoff that returns %s', (value) => {
  expect(
    refusal(() =>
      price(
        custom(() => value),
        MARKET,
      ),
    ).field,
  ).toBe('contract.payoff');
});

it('lets a payoff call price, and leaves its own path as it was', () => {
  const later = { kind: 'european', type: 'call', strike: 55, expiry: 0.5 };
  const nested = (path) => {
    const [spot] = path;
    const inner = price(later, { ...MARKET, spot }, { method: { conditioning: 'preintegration' }, paths: 64 });
    return path[0] === spot ? inner.price : Number.NaN;
  };
  const result = price({ ...custom(nested), expiry: 0.5 }, MARKET, { method: 'crude', paths: 2000 });
  expectAgrees(result, blackScholes({ ...later, expiry: 1 }, MARKET).price);
});

it('reuses the arrays that it hands to the payoff', () => {
  const seen = new Set();
  price(
    custom((path) => seen.add(path).size, 4),
    MARKET,
    { method: 'crude', paths: 50_000 },
  );
  expect(seen.size).toBeLessThanOrEqual(128);
});

it("gives today's spot, exactly, for a fixing at time 0", () => {
  const result = price(
    custom((path) => Number(path[0] === 50), [0, 1]),
    MARKET,
    { method: 'crude', paths: 1000 },
  );
  expect(result.price).toBeCloseTo(Math.exp(-0.05), 12);
});

it('warns, and does not claim 0, for a payoff that never pays', () => {
  const result = price(
    custom(() => 0),
    MARKET,
    { maxPaths: 10_000 },
  );
  expect(result).toMatchObject({ converged: false, relativeError: Infinity });
});

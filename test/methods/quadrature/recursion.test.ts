import fc from 'fast-check';
import { closedForm, price, priceAsync } from 'girsanov';
import { expect, it } from 'vitest';
import { expectRelative, expectSame, expectWithin, refusal } from '../../support/agree.js';
import { between, check, contracts, flatMarket, logBetween, market } from '../../support/arbitraries.js';
import { ASIAN, cases, fixture, MARKET } from '../../support/reference.js';

const method = { quadrature: true };
const greeks = ['delta', 'gamma', 'vega', 'rho', 'theta'];
const expectHolds = ({ interval: [low, high] }, value, slack = 0) =>
  expectWithin(value, (low + high) / 2, (high - low) / 2 + slack);
const isOnGrid = ({ contract }) => /barrier|lookback|american/.test(contract.kind);

it.each(cases([...fixture('quadrature'), ...fixture('random-quadrature'), ...fixture('products')].filter(isOnGrid)))(
  'holds %s to five digits or more',
  (_, row) => {
    const relativeTolerance = row.contract.exercise === 'continuous' ? 1e-5 : 1e-6;
    const result = price(row.contract, row.market, { relativeTolerance });
    expect(result).toMatchObject({ paths: 0, converged: true });
    expectHolds(result, row.price ?? Math.exp(row.logPrice), row.tolerance ?? 2e-9 * result.price);
  },
);

it.each(cases(fixture('greeks').filter(isOnGrid)))('holds the greeks of %s', (_, row) => {
  const result = price(row.contract, row.market, { greeks });
  for (const [name, value] of Object.entries(row.greeks)) {
    expectHolds(result.greeks[name], value, row.greeksTolerance[name]);
    expect(result.greeks[name].standardError / Math.abs(value), name).toBeLessThan(2e-3);
  }
});

/** No variance from 0.2 to 0.7, or none until then. */
const stillMarket = fc.tuple(flatMarket, fc.boolean()).map(([flat, isFirst]) => ({
  ...flat,
  volatility: {
    times: [0.2, 0.7, 2],
    values: (isFirst ? [0, 0, 1] : [1, Math.sqrt(2 / 7), 1]).map((share) => share * flat.volatility),
  },
}));
const awkward = (arbitrary) =>
  fc.tuple(arbitrary, fc.constantFrom('plain', 'on spot', 'on strike', 'soon')).map(([contract, how]) => {
    if (how === 'soon')
      return { ...contract, fixings: [2e-6, contract.expiry / 2, contract.expiry / 2 + 1e-6, contract.expiry] };
    return how === 'plain' || !contract.barrier
      ? contract
      : { ...contract, barrier: how === 'on spot' ? 100 : contract.strike };
  });
const doubles = (arbitrary) =>
  fc
    .tuple(arbitrary, logBetween(60, 99), logBetween(101, 160))
    .map(([{ barrier, direction, ...contract }, lower, upper]) => ({
      ...contract,
      kind: 'double-barrier',
      lower,
      upper,
    }));

it('agrees with simulation on awkward barriers and lookbacks', () => {
  const { barrier, lookback } = contracts(false);
  check(
    fc.tuple(awkward(fc.oneof(barrier, doubles(barrier), lookback)), fc.oneof(market, stillMarket)),
    ([contract, quotes]) => {
      fc.pre(!closedForm(contract, quotes));
      const [solved, simulated] = [{}, { paths: 12_288 }].map((options) =>
        price(contract, quotes, { maxPaths: 20_000, ...options }),
      );
      fc.pre(solved.converged && simulated.converged);
      expect(solved.paths).toBe(0);
      expectSame(solved, simulated);
    },
    200,
  );
});

it('has the formula of two barriers that are always watched, by simulation', () => {
  check(
    fc.tuple(doubles(contracts(false).barrier), flatMarket),
    ([given, quotes]) => {
      const contract = { ...given, fixings: 'continuous' };
      const simulated = price(contract, quotes, { method: { sampler: 'sobol' }, paths: 3072 });
      fc.pre(simulated.converged);
      expectSame(price(contract, quotes), simulated, 1e-10);
    },
    80,
  );
});

it("has a far European's logarithm, as a barrier that is out of reach", () => {
  const terms = { type: 'call', strike: 150, expiry: 1 };
  const quiet = { ...MARKET, volatility: 0.02 };
  const result = price(
    { kind: 'barrier', ...terms, fixings: 12, barrier: 40, direction: 'down', knock: 'out' },
    quiet,
    { method },
  );
  expect(result).toMatchObject({ price: 0, converged: true });
  expectWithin(result.logPrice, closedForm({ kind: 'european', ...terms }, quiet).logPrice, result.relativeError);
});

it("has Spitzer's identity for a lookback with thousands of fixings", () => {
  const [count, flat] = [5000, { ...MARKET, rate: 0 }];
  // n·E[e^minₙ] = Σ E[min(Sₖ/S, 1)]·E[e^minₙ₋ₖ], where today counts.
  const capped = Array.from(
    { length: count },
    (_, k) => 1 - closedForm({ kind: 'european', type: 'put', strike: 50, expiry: (k + 1) / count }, flat).price / 50,
  );
  const means = [1];
  for (let n = 1; n <= count; n++) means.push(means.reduce((sum, mean, k) => sum + mean * capped[n - 1 - k], 0) / n);
  const result = price(
    { kind: 'lookback', type: 'call', strike: 'floating', expiry: 1, fixings: count, pastFixings: [50] },
    flat,
    { method },
  );
  expectHolds(result, 50 * (1 - means[count]));
});

it('has the same American from its boundary on flat quotes, and from ever more dates on a curve', () => {
  check(
    fc.tuple(fc.constantFrom('call', 'put'), logBetween(75, 135), between(0.1, 2), flatMarket),
    ([type, strike, expiry, flat]) => {
      const curved = { ...flat, rate: { times: [5, 6], values: [flat.rate, 0.5] } };
      const [first, second] = [flat, curved].map((quotes) =>
        price({ kind: 'american', type, strike, expiry }, quotes, { greeks: ['delta', 'theta'] }),
      );
      for (const pick of [(result) => result, ({ greeks }) => greeks.delta, ({ greeks }) => greeks.theta]) {
        expectHolds(pick(first), pick(second).price ?? pick(second).value, 2 * pick(second).standardError + 1e-12);
      }
    },
    15,
  );
});

it('exercises at the best time where there is no volatility', () => {
  // 100·e^−0.02t − 90·e^−0.1t is largest at t = ln(4.5)/0.08.
  const best = Math.log(4.5) / 0.08;
  const expected = 100 * Math.exp(-0.02 * best) - 90 * Math.exp(-0.1 * best);
  for (const volatility of [0, 1e-12]) {
    expectRelative(
      price(
        { kind: 'american', type: 'call', strike: 90, expiry: 30 },
        { spot: 100, rate: 0.1, dividendYield: 0.02, volatility },
      ).price,
      expected,
      1e-9,
    );
  }
});

const KNOCK_OUT = {
  kind: 'barrier',
  type: 'call',
  strike: 50,
  expiry: 1,
  fixings: 252,
  barrier: 45,
  direction: 'down',
  knock: 'out',
};

it.each([
  [ASIAN, method],
  [KNOCK_OUT, { ...method, sampler: 'sobol' }],
  [{ kind: 'american', type: 'put', strike: 50, expiry: 1 }, 'crude'],
])('refuses a method that does not fit: %#', (contract, given) => {
  expect(refusal(() => price(contract, MARKET, { method: given })).field).toBe('options.method');
});

it('simulates where it is given paths', () => {
  expect(price(KNOCK_OUT, MARKET, { paths: 1536 }).paths).toBe(1536);
});

it.each([0, 2])(
  'gives the bits of price, lets the event loop turn, and stops at an abort, on %d workers',
  async (workers) => {
    const long = { ...KNOCK_OUT, fixings: 3000 };
    expect(await priceAsync(long, MARKET, { workers, greeks: ['vega'] })).toEqual(
      price(long, MARKET, { greeks: ['vega'] }),
    );
    // A timer can abort only if the loop turns while the recursion is still under way.
    const run = priceAsync({ ...KNOCK_OUT, fixings: 100_000 }, MARKET, {
      workers,
      greeks,
      signal: AbortSignal.timeout(100),
    });
    await expect(run).rejects.toMatchObject({ name: 'TimeoutError' });
  },
);

it('names a bad field from a planning worker', async () => {
  const assets = Array.from({ length: 60 }, () => ({ spot: 1, volatility: 0.2 }));
  const run = priceAsync(
    { kind: 'basket', of: 'max', type: 'call', strike: 1, expiry: 1 },
    { rate: 0, assets, correlation: -0.5 },
  );
  await expect(run).rejects.toMatchObject({ name: 'InputError', field: 'market.correlation' });
});

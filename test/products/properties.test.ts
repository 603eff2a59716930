import fc from 'fast-check';
import { InputError, price } from 'girsanov';
import { expect, it } from 'vitest';
import { ERRORS, expectSame, expectWithin } from '../support/agree.js';
import { basketTrades, check, contracts, flatMarket, logBetween, market, trades } from '../support/arbitraries.js';
import { accrued, customTwin, fixingTimes } from '../support/twin.js';

const run = (contract, quotes, seed = 0) => price(contract, quotes, { paths: 6144, seed });

/** Σ factorᵢ·resultᵢ is `expected`, within the errors of those runs that trust their own. */
function expectSum(parts, expected) {
  fc.pre(parts.every(([, result]) => result.converged));
  const error = Math.hypot(...parts.map(([factor, result]) => factor * result.standardError));
  expectWithin(
    parts.reduce((sum, [factor, result]) => sum + factor * result.price, 0),
    expected,
    ERRORS * error + 1e-9,
  );
}

it('holds put–call parity for arithmetic Asians', () => {
  check(fc.tuple(contracts(false).asian, market), ([given, quotes]) => {
    const contract = { ...given, average: 'arithmetic', cashPayout: undefined };
    const { expiry, strike, pastFixings = [] } = contract;
    const forward = (time) => quotes.spot * Math.exp(accrued(quotes.rate, time) - accrued(quotes.dividendYield, time));
    const prices = [...pastFixings, ...fixingTimes(contract).map(forward)];
    const average = prices.reduce((sum, value) => sum + value) / prices.length;
    const linear = strike === 'floating' ? forward(expiry) - average : average - strike;
    const [call, put] = ['call', 'put'].map((type, seed) => run({ ...contract, type }, quotes, seed));
    expectSum(
      [
        [1, call],
        [-1, put],
      ],
      linear * Math.exp(-accrued(quotes.rate, expiry)),
    );
  });
});

it('holds put–call parity for sums of assets', () => {
  check(basketTrades, ([given, quotes]) => {
    const contract = { ...given, of: 'sum', cashPayout: undefined };
    const { expiry, weights, strike } = contract;
    const held = quotes.assets.reduce(
      (sum, { spot, dividendYield }, k) => sum + weights[k] * spot * Math.exp(-dividendYield * expiry),
      0,
    );
    const [call, put] = ['call', 'put'].map((type, seed) => run({ ...contract, type }, quotes, seed));
    expectSum(
      [
        [1, call],
        [-1, put],
      ],
      held - strike * Math.exp(-quotes.rate * expiry),
    );
  });
});

it('has in plus out equal to the vanilla', () => {
  check(fc.tuple(contracts(true).barrier, market), ([contract, quotes]) => {
    const { type, strike, expiry, cashPayout } = contract;
    const parts = ['in', 'out'].map((knock, seed) => [1, run({ ...contract, knock, rebate: 0 }, quotes, seed)]);
    expectSum(parts, price({ kind: 'european', type, strike, expiry, cashPayout }, quotes).price);
  });
});

it('scales with the spot and every amount', () => {
  check(fc.tuple(trades(true), logBetween(1e-8, 1e8)), ([[contract, quotes], factor]) => {
    const scaled = { ...contract };
    for (const key of ['strike', 'barrier', 'rebate', 'cashPayout'])
      if (typeof scaled[key] === 'number') scaled[key] *= factor;
    if (contract.pastFixings) scaled.pastFixings = contract.pastFixings.map((fixing) => fixing * factor);
    expectSum(
      [
        [1, run(contract, quotes)],
        [-1 / factor, run(scaled, { ...quotes, spot: 100 * factor }, 1)],
      ],
      0,
    );
  });
});

it('prices a flat curve as its number', () => {
  const curve = (value) => ({ times: [0.1, 0.6, 1.7], values: [value, value, value] });
  check(trades(true, flatMarket), ([contract, quotes]) => {
    const curves = {
      spot: 100,
      rate: curve(quotes.rate),
      volatility: curve(quotes.volatility),
      dividendYield: curve(quotes.dividendYield),
    };
    expectSum(
      [
        [1, run(contract, quotes)],
        [-1, run(contract, curves, 1)],
      ],
      0,
    );
  });
});

it('prices a custom payoff as its built-in twin', () => {
  check(fc.oneof(trades(false), trades(false), basketTrades), ([contract, quotes]) => {
    expectSum(
      [
        [1, run(contract, quotes)],
        [-1, run(customTwin(contract, quotes), quotes, 1)],
      ],
      0,
    );
  });
});

it('gives the same bits when the method that auto chose is passed back', () => {
  check(fc.oneof(trades(true), basketTrades), ([contract, quotes]) => {
    const result = run(contract, quotes);
    fc.pre(result.method !== 'closed-form');
    expect(price(contract, quotes, { paths: 6144, method: result.method })).toEqual(result);
  });
});

const maybe = (...values) => fc.constantFrom(undefined, ...values);
const methods = fc.record({
  sampler: maybe('sobol', 'faure'),
  antithetic: maybe(true),
  drift: maybe('optimal', 'optimal', 'su-fu', 'two-twist', 'guasoni-robertson', 'strike'),
  control: maybe(undefined, undefined, 'geometric', 'underlying'),
  strata: maybe(undefined, undefined, 8),
  conditioning: maybe(undefined, 'preintegration', 'crossing'),
});

function unlessRefused(work) {
  try {
    return work();
  } catch (error) {
    fc.pre(!(error instanceof InputError));
    throw error;
  }
}

it('agrees with auto under any method that fits', () => {
  check(
    fc.tuple(fc.oneof(trades(true), trades(true), basketTrades), methods),
    ([[contract, quotes], method]) => {
      const result = unlessRefused(() => price(contract, quotes, { method, paths: 12_288, seed: 1 }));
      const automatic = run(contract, quotes);
      fc.pre(result.converged && automatic.converged);
      expectSame(result, automatic, 1e-9);
    },
    400,
  );
});

it('never returns NaN or a silent zero, however extreme the input', () => {
  const extremes = fc.record({
    spot: fc.constantFrom(1e-40, 0.01, 99, 100, 1e4, 1e40),
    rate: fc.constantFrom(-2, 0, 1e-12, 0.05, 5),
    volatility: fc.constantFrom(0, 1e-200, 1e-9, 1e-4, 0.3, 3, 10),
  });
  const method = fc.oneof(fc.constant('auto'), fc.constant('auto'), methods);
  check(
    fc.tuple(trades(true, extremes), method),
    ([[contract, quotes], method]) => {
      const result = unlessRefused(() =>
        price(contract, quotes, { method, paths: 512, greeks: ['delta', 'gamma', 'vega', 'rho'] }),
      );
      const estimates = [{ ...result, value: result.price }, ...Object.values(result.greeks)];
      expect(
        estimates
          .flatMap(({ value, standardError, interval }) => [value, standardError, ...interval])
          .filter(Number.isNaN),
      ).toEqual([]);
      expect([result.logPrice, result.relativeError].filter(Number.isNaN)).toEqual([]);
      if (result.logPrice === -Infinity && result.paths > 0 && quotes.volatility > 1e-100)
        expect(result.converged).toBe(false);
    },
    600,
  );
});

// Identities between prices and between greeks, over the whole range of inputs. Each side has its own seed.

import fc from 'fast-check';
import { closedForm, price } from 'girsanov';
import { expect, it } from 'vitest';
import { basketTrades, check, contracts, flatMarket, wideMarket } from '../../support/arbitraries.js';
import { accrued, fixingTimes } from '../../support/twin.js';

const greeks = ['delta', 'gamma', 'vega', 'rho', 'theta'];
const RUNS = 60;
/** Six figures are checked in each of up to thousands of cases, on as few as a dozen nets. */
const ERRORS = 6;

const run = (contract, market, seed, method) => price(contract, market, { paths: 12_288, greeks, seed, method });
const figure = (result, name) => (name === 'price' ? { ...result, value: result.price } : result.greeks[name]);

/** Σ factorᵢ·resultᵢ is `expected` in each of its figures, unless a run has warned. */
function expectSum(parts, expected) {
  fc.pre(parts.every(([, result]) => result.converged));
  for (const [name, value] of Object.entries(expected)) {
    if (name === 'logPrice') continue;
    const terms = parts.map(([factor, result]) => [
      factor * figure(result, name).value,
      figure(result, name).standardError,
    ]);
    const miss = Math.abs(terms.reduce((sum, [term]) => sum + term, -value));
    const rounding = 1e-9 * Math.max(...terms.map(([term]) => Math.abs(term)), Math.abs(value)) + 1e-12;
    expect(miss, name).toBeLessThanOrEqual(ERRORS * Math.hypot(...terms.map(([, error]) => error)) + rounding);
  }
}

/** An Asian call less its put, after `passed` years and a move in the rate. */
function linearPayoff(
  { expiry, strike, pastFixings = [], ...contract },
  market,
  { spot = market.spot, rate = 0, passed = 0 },
) {
  const grown = (quote, time) => accrued(quote, time) - (time > 0 ? (passed * accrued(quote, 1e-3)) / 1e-3 : 0);
  const interest = (time) => grown(market.rate, time) + rate * time;
  const forward = (time) => spot * Math.exp(interest(time) - grown(market.dividendYield, time));
  const prices = [...pastFixings, ...fixingTimes({ ...contract, expiry }).map(forward)];
  const average = prices.reduce((sum, value) => sum + value) / prices.length;
  return (strike === 'floating' ? forward(expiry) - average : average - strike) * Math.exp(-interest(expiry));
}

const METHODS = fc.constantFrom(
  'auto',
  'auto',
  { sampler: 'sobol', drift: 'optimal' },
  { sampler: 'sobol', conditioning: 'preintegration' },
);

it('holds put–call parity in the price and every greek of an Asian', () => {
  check(
    fc.tuple(contracts(false).asian, wideMarket, METHODS),
    ([given, market, method]) => {
      const contract = { ...given, average: 'arithmetic', cashPayout: undefined };
      fc.pre(!closedForm({ ...contract, type: 'put' }, market));
      const at = (moves) => linearPayoff(contract, market, moves);
      const slope = (key) =>
        (8 * (at({ [key]: 1e-3 }) - at({ [key]: -1e-3 })) - at({ [key]: 2e-3 }) + at({ [key]: -2e-3 })) / 12e-3;
      const delta = at({ spot: market.spot + 1 }) - at({});
      const parts = [
        [1, run({ ...contract, type: 'call' }, market, 1)],
        [-1, run({ ...contract, type: 'put' }, market, 2, method)],
      ];
      expectSum(parts, { price: at({}), delta, gamma: 0, vega: 0, rho: slope('rate'), theta: slope('passed') });
    },
    RUNS,
  );
});

it('has in plus out equal to the vanilla, in the price and every greek', () => {
  check(
    fc.tuple(contracts(true).barrier, wideMarket),
    ([contract, market]) => {
      const { type, strike, expiry, cashPayout } = contract;
      const parts = ['in', 'out'].map((knock, seed) => [1, run({ ...contract, knock, rebate: 0 }, market, seed)]);
      expectSum(parts, closedForm({ kind: 'european', type, strike, expiry, cashPayout }, market));
    },
    RUNS,
  );
});

it('simulates the price and every greek of whatever has a formula', () => {
  check(
    fc.tuple(fc.oneof(...Object.values(contracts(true))), wideMarket),
    ([contract, market]) => {
      const exact = closedForm(contract, market);
      fc.pre(exact !== undefined);
      expectSum([[1, run(contract, market, 1, { sampler: 'sobol', drift: 'optimal' })]], exact);
    },
    RUNS,
  );
});

it("holds the pricing equation in every formula that does not fix today's price", () => {
  check(fc.tuple(fc.oneof(...Object.values(contracts(true))), flatMarket), ([contract, market]) => {
    const isFixedToday =
      contract.fixings?.[0] === 0 || (contract.kind === 'lookback' && contract.fixings === 'continuous');
    const exact = closedForm(contract, market);
    // A knock-out that touches today pays today.
    fc.pre(exact !== undefined && !isFixedToday && exact.price !== contract.rebate);
    const { spot, rate, dividendYield, volatility } = market;
    const terms = [
      rate * exact.price,
      (dividendYield - rate) * spot * exact.delta,
      -((volatility * spot) ** 2 / 2) * exact.gamma,
    ];
    const miss = Math.abs(terms.reduce((sum, term) => sum + term, -exact.theta));
    expect(miss).toBeLessThanOrEqual(1e-7 * Math.max(...terms.map(Math.abs)) + 1e-10);
  });
});

it("holds put–call parity in each asset's greeks, up to a huge volatility", () => {
  check(
    fc.tuple(basketTrades, fc.constantFrom(1, 1, 4, 12)),
    ([[given, quotes], wider]) => {
      const market = {
        ...quotes,
        assets: quotes.assets.map((asset) => ({ ...asset, volatility: wider * asset.volatility })),
      };
      const contract = { ...given, of: 'sum', cashPayout: undefined };
      const { expiry, weights, strike } = contract;
      const deltas = market.assets.map(({ dividendYield }, k) => weights[k] * Math.exp(-dividendYield * expiry));
      const held = market.assets.map(({ spot }, k) => spot * deltas[k]);
      const owed = strike * Math.exp(-market.rate * expiry);
      const [call, put] = ['call', 'put'].map((type, seed) => run({ ...contract, type }, market, seed));
      const theta = held.reduce((sum, value, k) => sum + market.assets[k].dividendYield * value, -market.rate * owed);
      expectSum(
        [
          [1, call],
          [-1, put],
        ],
        { price: held.reduce((sum, value) => sum + value, -owed), rho: expiry * owed, theta },
      );
      deltas.forEach((delta, k) => {
        const own = (result) => ({ ...result, greeks: result.assetGreeks[k] });
        expectSum(
          [
            [1, own(call)],
            [-1, own(put)],
          ],
          { delta, gamma: 0, vega: 0 },
        );
      });
    },
    RUNS,
  );
});

import { blackScholes, price } from 'girsanov';
import { it } from 'vitest';
import { expectAgrees, expectRelative, expectSame } from '../support/agree';
import { fixture, modelRows } from '../support/reference';

const CALL = { kind: 'european', type: 'call', strike: 100, expiry: 1 };
const FLAT = { spot: 100, rate: 0.06, volatility: 0.3 };
const paying = (time, amount, market = FLAT) => ({ ...market, dividends: [{ time, amount }] });

it.each(modelRows(/^dividends$/))('%s, by auto and by paths', (_, { contract, market, ...row }) => {
  expectAgrees(price(contract, market), row.price, row.tolerance);
  expectAgrees(price(contract, market, { method: { sampler: 'sobol' }, paths: 49_152 }), row.price, row.tolerance);
});

it('prices the reference Americans that have dividends', () => {
  for (const row of fixture('products').filter(({ market }) => market.dividends)) {
    expectAgrees(price(row.contract, row.market, { relativeTolerance: 1e-4 }), row.price, row.tolerance);
  }
});

it('moves the strike by a dividend at expiry, unless the holder may exercise before it', () => {
  expectAgrees(price(CALL, paying(1, 5)), blackScholes({ ...CALL, strike: 105 }, FLAT).price);
  expectAgrees(price({ ...CALL, kind: 'american' }, paying(1, 5)), blackScholes(CALL, FLAT).price);
});

it('exercises a call just before a dividend that takes everything', () => {
  expectAgrees(
    price({ ...CALL, kind: 'american' }, paying(0.4, 1e4)),
    blackScholes({ ...CALL, expiry: 0.4 }, FLAT).price,
  );
  expectRelative(price({ ...CALL, kind: 'american', strike: 50 }, paying(0, 60)).price, 50, 1e-12);
  expectRelative(
    price({ ...CALL, kind: 'american', strike: 50 }, paying(0.5, 60, { ...FLAT, volatility: 0 })).price,
    100 - 50 * Math.exp(-0.03),
    1e-9,
  );
});

it('leaves a price at 0 once a dividend has taken it there', () => {
  const put = { ...CALL, type: 'put', fixings: [0.5, 1] };
  for (const contract of [
    { ...put, kind: 'asian' },
    { ...put, kind: 'asian', average: 'geometric' },
    { ...put, kind: 'lookback', fixings: 'continuous' },
  ]) {
    expectAgrees(price(contract, paying(0.25, 1e4), { paths: 96 }), 100 * Math.exp(-0.06));
  }
});

it('knocks out a continuous barrier by the drop itself', () => {
  const barrier = {
    ...CALL,
    kind: 'barrier',
    strike: 50,
    barrier: 90,
    direction: 'down',
    knock: 'out',
    rebate: 7,
    fixings: 'continuous',
  };
  expectAgrees(price(barrier, paying(0.5, 30, { ...FLAT, volatility: 0.01 })), 7 * Math.exp(-0.03));
});

it('gives each asset its own dividends', () => {
  const assets = [paying(0.5, 7, { spot: 100, volatility: 0.3 }), { spot: 50, volatility: 0.2 }];
  const basket = { ...CALL, kind: 'basket', of: 'sum', weights: [1, 0] };
  expectSame(price(basket, { rate: 0.06, assets, correlation: 0.5 }), price(CALL, paying(0.5, 7)));
});

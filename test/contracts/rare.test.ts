import { blackScholes, price } from 'girsanov';
import { expect, it } from 'vitest';
import { expectAgrees, expectLogAgrees, expectSame } from '../support/agree.js';
import { fixture } from '../support/reference.js';

function converge(contract, market) {
  const result = price(contract, market, { relativeTolerance: 0.005 });
  expect(result.warnings).toEqual([]);
  return result;
}

it('converges on a knock-in worth under 1e-9 of the spot', () => {
  const row = fixture('random-quadrature').find(({ contract }) => contract.barrier === 127.9);
  expect(Math.exp(row.logPrice) / row.market.spot).toBeLessThan(1e-9);
  expectLogAgrees(converge(row.contract, row.market), row.logPrice);
});

it("converges on a far spread, which is Margrabe's exchange at a strike of 0", () => {
  const assets = [
    { spot: 40, volatility: 0.2 },
    { spot: 100, volatility: 0.15 },
  ];
  const spread = { kind: 'basket', type: 'call', of: 'sum', weights: [1, -1], strike: 0, expiry: 1 };
  const volatility = Math.sqrt(0.2 ** 2 + 0.15 ** 2 - 2 * 0.6 * 0.2 * 0.15);
  const exact = blackScholes(
    { kind: 'european', type: 'call', strike: 100, expiry: 1 },
    { spot: 40, rate: 0, volatility },
  );
  expectLogAgrees(converge(spread, { rate: 0.03, correlation: 0.6, assets }), exact.logPrice);
});

it('finds all three ways for a far call on the maximum to pay', () => {
  const row = fixture('quadrature').find(({ contract }) => contract.of === 'max');
  expectLogAgrees(converge(row.contract, row.market), row.logPrice);
});

it('keeps the drift sound beside conditioning on the crossing', () => {
  const row = fixture('random-quadrature').find(({ contract }) => contract.barrier === 1020);
  const result = price(row.contract, row.market, {
    method: { drift: 'optimal', conditioning: 'crossing' },
    paths: 200_000,
  });
  expect(result.relativeError).toBeLessThan(0.02);
  expectLogAgrees(result, row.logPrice);
});

it('aims well where a singular correlation caps what the worst of the assets can pay', () => {
  const assets = [
    [107, 0.06],
    [119, 0.09],
    [110, 0.22],
    [88, 0.23],
  ].map(([spot, volatility]) => ({ spot, volatility }));
  const market = { rate: 0.1, correlation: -1 / 3, assets };
  const put = { kind: 'basket', type: 'put', of: 'max', weights: [1, 0.5, 1, 1], strike: 127, expiry: 0.9 };
  expectSame(converge(put, market), price(put, market, { method: 'crude', paths: 200_000 }));
});

it('prices a basket of 100 perfectly correlated assets as one', () => {
  const asset = { spot: 1, volatility: 0.3 };
  const market = { rate: 0.02, correlation: 1, assets: Array.from({ length: 100 }, () => asset) };
  const call = { type: 'call', strike: 150, expiry: 1 };
  const exact = blackScholes({ kind: 'european', ...call }, { ...asset, spot: 100, rate: 0.02 });
  expectAgrees(converge({ kind: 'basket', of: 'sum', ...call }, market), exact.price);
});

it('admits the kink that a perfect control hides', () => {
  const put = { kind: 'european', type: 'put', strike: 109, expiry: 0.15 };
  const market = { spot: 100, rate: 0.01, volatility: 0.054 };
  expectAgrees(price(put, market, { method: { control: 'underlying' }, paths: 5000 }), blackScholes(put, market).price);
});

import { blackScholes, optimalDrift, price } from 'girsanov';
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

it('finds both ways for a put on a spread to pay: the long assets fall, or the short one soars', () => {
  const [weights, volatilities, expiry, strike] = [[1, -1, 1], [0.15, 0.36, 0.22], 1.8, 95];
  const assets = volatilities.map((volatility) => ({ spot: 100, volatility }));
  // With a correlation of 1 there is one normal to integrate over.
  let exact = 0;
  for (let z = -12; z < 12; z += 1e-4) {
    const spread = volatilities.reduce(
      (sum, s, k) => sum + weights[k] * 100 * Math.exp(s * Math.sqrt(expiry) * z - (s * s * expiry) / 2),
      0,
    );
    exact += (Math.max(strike - spread, 0) * Math.exp((-z * z) / 2) * 1e-4) / Math.sqrt(2 * Math.PI);
  }
  const contract = { kind: 'basket', of: 'sum', type: 'put', weights, strike, expiry };
  const market = { rate: 0, correlation: 1, assets };
  expect(optimalDrift(contract, market).mixture.map(({ shifts }) => Math.sign(shifts[0]))).toEqual([-1, 1]);
  for (const seed of [0, 1, 2]) expectAgrees(price(contract, market, { paths: 6144, seed }), exact);
});

it.each([
  ['one asset seldom decides', 101.1, 0.056, -0.92, [100, 0.1425], [105.3, 0.085]],
  ['the prices dwarf the strike', 2.7e-5, 5.25, -0.93, [100, 1.15], [363, 1.14]],
])(
  'has puts on the maximum and the minimum add up to two vanillas, where %s',
  (_, strike, expiry, correlation, ...quotes) => {
    const assets = quotes.map(([spot, volatility]) => ({ spot, volatility }));
    const terms = { type: 'put', strike, expiry };
    const exact = assets.reduce(
      (sum, asset) => sum + blackScholes({ kind: 'european', ...terms }, { ...asset, rate: 0.07 }).price,
      0,
    );
    for (let seed = 0; seed < 20; seed++) {
      const [max, min] = ['max', 'min'].map((of) =>
        price({ kind: 'basket', of, ...terms }, { rate: 0.07, correlation, assets }, { paths: 1536, seed }),
      );
      expectAgrees(min, exact - max.price, 4.5 * max.standardError);
    }
  },
);

it('allows for a first touch that no preintegrated path has met', () => {
  const touch = { kind: 'lookback', type: 'call', strike: 113.94, cashPayout: 5, expiry: 0.61489, fixings: 2 };
  const market = { spot: 100, rate: -0.00435, volatility: 0.039114, dividendYield: 0.038715 };
  // By SciPy's quadrature. A touch at the first fixing alone is 7e-5 of it.
  for (const options of [{}, { paths: 10_000 }]) expectAgrees(price(touch, market, options), 7.1275136238e-7);
});

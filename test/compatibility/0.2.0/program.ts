import {
  type AnyContract,
  type AnyMarket,
  type Cir,
  type Heston,
  impliedVolatility,
  price,
  type Surface,
} from 'girsanov';

const heston: Heston = {
  model: 'heston',
  variance: 0.04,
  meanReversion: 2,
  longRunVariance: 0.05,
  volatilityOfVariance: 0.4,
  correlation: -0.6,
};
const cir: Cir = { model: 'cir', rate: 0.04, meanReversion: 0.6, longRunRate: 0.06, volatility: 0.18 };
const surface: Surface = { times: [1], strikes: [80, 100, 120], values: [[0.2, 0.2, null]] };
const flat = { spot: 100, rate: 0.03, volatility: 0.2 };
const put = { type: 'put', strike: 100, expiry: 1 } as const;
const levels = {
  callLevel: [null, 1, 1, null],
  coupon: 0.02,
  couponLevel: 0.7,
  protectionLevel: 0.6,
  memory: true,
  missedCoupons: 1,
};

const trades: [AnyContract, AnyMarket][] = [
  [
    { kind: 'american', ...put, exercise: 12 },
    { ...flat, dividends: [{ time: 0.4, amount: 2 }] },
  ],
  [{ kind: 'double-barrier', ...put, lower: 70, upper: 130, knock: 'out', fixings: 12, rebate: 1 }, flat],
  [
    { kind: 'autocall', expiry: 1, fixings: 4, notional: 100, initial: [100, 100], ...levels },
    { rate: 0.03, assets: [flat, flat].map(({ spot, volatility }) => ({ spot, volatility })), correlation: 0.5 },
  ],
  [
    { kind: 'script', expiry: 1, fixings: 4, terms: { floor: 0.04 }, script: 'pay(max(shortRate, floor) * spot)' },
    { ...flat, rate: cir },
  ],
  [
    { kind: 'european', ...put },
    { ...flat, volatility: heston },
  ],
  [
    { kind: 'asian', ...put, fixings: 4 },
    { ...flat, volatility: surface },
  ],
];

console.log(
  JSON.stringify({
    prices: trades.map(([contract, market]) => price(contract, market, { greeks: ['delta', 'theta'] })),
    quadrature: price({ kind: 'lookback', ...put, fixings: 12 }, flat, { method: { quadrature: true } }),
    implied: impliedVolatility({ kind: 'european', ...put }, { spot: 100, rate: 0.03 }, 7),
  }),
);

// A program written against release 0.1.0. It must compile and run, as it is, against every later one.

import {
  type AsianContract,
  type Asset,
  type AsyncOptions,
  type BarrierContract,
  type BasketContract,
  blackScholes,
  type Comparison,
  type Contract,
  type CustomContract,
  closedForm,
  compare,
  type Drift,
  type Estimate,
  type EuropeanContract,
  type ExactResult,
  type Fixings,
  type Greek,
  type GuasoniRobertsonDrift,
  type GuasoniRobertsonSettings,
  geometricAsian,
  guasoniRobertsonDrift,
  InputError,
  type LookbackContract,
  type Market,
  type Method,
  type OptimalDrift,
  type OptionType,
  optimalDrift,
  type PriceOptions,
  type PriceResult,
  type Progress,
  price,
  priceAsync,
  type Quote,
  type RunOptions,
  type Sampler,
  type SuFuDrift,
  type SuFuGradientSettings,
  type SuFuSettings,
  strikeDrift,
  suFuDrift,
  suFuGradient,
  type Warning,
} from 'girsanov';
import {
  blend,
  createRandom,
  effectiveSampleSize,
  type Integral,
  integrate,
  normalInterval,
  RunningMoments,
  studentInterval,
  tiltBernoulli,
  tiltExponential,
  tiltNormal,
} from 'girsanov/estimators';

const rate: Quote = { times: [0.5, 1], values: [0.02, 0.04] };
const asset: Asset = { spot: 50, volatility: 0.25, dividendYield: 0.01 };
const market: Market = { ...asset, rate: 0.05 };
const type: OptionType = 'call';
const fixings: Fixings = 12;
const european: EuropeanContract = { kind: 'european', type, strike: 55, expiry: 1 };
const asian: AsianContract = { ...european, kind: 'asian', fixings };
const barrier: BarrierContract = { ...european, kind: 'barrier', fixings, barrier: 45, direction: 'down', knock: 'in' };
const lookback: LookbackContract = { ...asian, kind: 'lookback', strike: 'floating', pastFixings: [48] };
const basket: BasketContract = { ...european, kind: 'basket', of: 'max' };
const custom: CustomContract = {
  kind: 'custom',
  expiry: 1,
  fixings: 4,
  payoff: (path) => Math.max(path[3] - path[0], 0),
};
const contracts: Contract[] = [european, asian, barrier, lookback, custom];

const greeks: Greek[] = ['delta', 'gamma', 'vega', 'rho'];
const sampler: Sampler = 'sobol';
const run: RunOptions = { paths: 20_000, seed: 3, confidence: 0.99 };
const options: PriceOptions = { ...run, greeks };
const methods: Method[] = [
  { antithetic: true, control: 'geometric' },
  { drift: 'optimal', strata: 16 },
  { sampler, drift: 'su-fu' },
];
const progress: Progress[] = [];
const onWorkers: AsyncOptions = { ...run, workers: 2, onProgress: (step) => progress.push(step) };

const results: PriceResult[] = [
  ...contracts.map((contract) => price(contract, market, options)),
  ...methods.map((method) => price(asian, market, { ...run, method })),
  price(barrier, market, { ...run, method: { drift: 'two-twist', conditioning: 'crossing' } }),
  price(lookback, { ...asset, rate }),
  price(basket, { rate, assets: [asset, asset], correlation: 0.5 }),
  await priceAsync(asian, market, onWorkers),
];
const described = results.map((result) => {
  const method: Method | 'closed-form' = result.method;
  const warnings: Warning[] = result.warnings;
  const delta: Estimate | undefined = result.greeks?.delta;
  return { ...result, method: typeof method, warnings, hasDelta: delta !== undefined };
});

const exact: (ExactResult | undefined)[] = [
  blackScholes(european, market),
  geometricAsian(asian, market),
  closedForm({ ...barrier, fixings: 'continuous' }, market),
  closedForm(asian, market),
];
const average: GuasoniRobertsonSettings = { average: 'geometric' };
const iterations: SuFuSettings = { maxIterations: 3, seed: 1 };
const gradient: SuFuGradientSettings = { lambda: 0.2, paths: 2000 };
const drifts: [OptimalDrift, Drift, GuasoniRobertsonDrift, SuFuDrift] = [
  optimalDrift(asian, market),
  strikeDrift(european, market),
  guasoniRobertsonDrift(asian, market, average),
  suFuDrift(asian, market, iterations),
];
const rows: Comparison[] = compare(asian, market, ['crude', 'auto'], { paths: 2000 });

let field = '';
try {
  price({ ...european, strike: -1 }, market);
} catch (error) {
  if (error instanceof InputError) field = error.field;
}

const integral: Integral = integrate(([u]) => Math.exp(u), { paths: 4000, sampler });
const random = createRandom(1);
const moments = new RunningMoments();
for (let k = 0; k < 10; k++) moments.add(random.normal());
const tools = [
  moments.mean,
  normalInterval(0, 1),
  studentInterval(0, 1, 5),
  [tiltNormal(0, 1, 2), tiltExponential(1, 0.5), tiltBernoulli(0.5, 1)].map(({ mean }) => mean),
  blend([1, 2, 4, 3, 5, 1, 0, 2], [2, 2, 3, 5, 1, 4, 2, 1]).weight,
  effectiveSampleSize([1, 2, 3]),
];

const compared = rows.map(({ name, result }) => ({ name, price: result.price, standardError: result.standardError }));
const slope = suFuGradient(asian, market, gradient);
console.log(
  JSON.stringify({
    described,
    exact,
    drifts,
    slope,
    compared,
    field,
    integral,
    tools,
    hasProgress: progress.length > 0,
  }),
);

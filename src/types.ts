// The plain data that goes in and comes out. Times are years, and rates are continuously compounded.

export type OptionType = 'call' | 'put';

/** A count of even steps after today, increasing times in [0, expiry], or every instant. */
export type Fixings = number | readonly number[] | 'continuous';

interface OptionTerms {
  type: OptionType;
  expiry: number;
  /** Makes a fixed-strike option a digital, which pays this when it ends strictly in the money. */
  cashPayout?: number;
}

interface PathTerms {
  fixings: Fixings;
  /** Prices already observed. For a barrier or a lookback, the running extreme is enough. */
  pastFixings?: readonly number[];
}

export interface EuropeanContract extends OptionTerms {
  kind: 'european';
  strike: number;
}

export interface AsianContract extends OptionTerms, PathTerms {
  kind: 'asian';
  strike: number | 'floating';
  /** Arithmetic by default. */
  average?: 'arithmetic' | 'geometric';
}

export interface BarrierContract extends OptionTerms, PathTerms {
  kind: 'barrier';
  strike: number;
  barrier: number;
  direction: 'up' | 'down';
  knock: 'in' | 'out';
  /** Paid at the touch by a knock-out, and at expiry by a knock-in that never touched. */
  rebate?: number;
}

export interface LookbackContract extends OptionTerms, PathTerms {
  kind: 'lookback';
  strike: number | 'floating';
}

export interface BasketContract extends OptionTerms {
  kind: 'basket';
  strike: number;
  of: 'sum' | 'max' | 'min';
  /** One for each asset, all 1 by default. A negative weight makes a spread. */
  weights?: readonly number[];
}

export interface CustomContract {
  kind: 'custom';
  expiry: number;
  fixings: number | readonly number[];
  /** The undiscounted payoff, given each asset's prices at the fixings. The arrays are reused. */
  payoff: (...paths: Float64Array[]) => number;
}

export type Contract =
  EuropeanContract | AsianContract | BarrierContract | LookbackContract | BasketContract | CustomContract;

/** A flat quote, or zero rates or implied volatilities to each time. */
export type Quote = number | { times: readonly number[]; values: readonly number[] };

export interface Asset {
  spot: number;
  volatility: Quote;
  dividendYield?: Quote;
}

export type Market =
  | (Asset & { rate: Quote })
  | { rate: Quote; assets: readonly Asset[]; correlation: number | readonly (readonly number[])[] };

export type Sampler = 'pseudo' | 'sobol' | 'faure';

/** How to simulate. `{}` is crude Monte Carlo. */
export interface Method {
  sampler?: Sampler;
  antithetic?: boolean;
  /** A named change of measure, or the mean of each step's standard normal. */
  drift?: 'optimal' | 'strike' | 'guasoni-robertson' | 'su-fu' | 'two-twist' | readonly number[];
  control?: 'underlying' | 'geometric';
  /** Strata along the drift, or along the payoff's gradient without one. */
  strata?: number;
  conditioning?: 'crossing' | 'preintegration';
}

export type Greek = 'delta' | 'gamma' | 'vega' | 'rho';

/** When a run stops, and what its interval means. */
export interface RunOptions {
  /** Stop once the interval's half-width is this share of the value. 1e-3 if nothing else is asked. */
  relativeTolerance?: number;
  absoluteTolerance?: number;
  /** Run this many paths instead, rounded up where the method needs it. */
  paths?: number;
  /** Give up on the tolerance here. 1e7 by default. */
  maxPaths?: number;
  /** 0.95 by default. */
  confidence?: number;
  /** Any non-negative safe integer, 0 by default. */
  seed?: number;
}

export interface PriceOptions extends RunOptions {
  method?: 'auto' | 'crude' | Method;
  greeks?: readonly Greek[];
}

export interface Estimate {
  value: number;
  standardError: number;
  interval: [number, number];
}

export interface Warning {
  code: string;
  message: string;
}

export interface PriceResult {
  price: number;
  standardError: number;
  interval: [number, number];
  /** The interval's half-width ÷ |price|, even where the price underflows. Infinity if no path paid. */
  relativeError: number;
  /** ln |price|, even where the price underflows. */
  logPrice: number;
  /** Paths simulated, pilots aside. An antithetic pair is two. */
  paths: number;
  /** False if a tolerance was missed, or the error bar can't be trusted. */
  converged: boolean;
  /** What ran. A `Method` can be passed back as `options.method`. */
  method: Method | 'closed-form';
  greeks?: Partial<Record<Greek, Estimate>>;
  warnings: Warning[];
}

export interface ExactResult extends Record<Greek, number> {
  price: number;
  logPrice: number;
}

export interface Progress {
  paths: number;
  price: number;
  standardError: number;
  relativeError: number;
}

export interface AsyncOptions extends PriceOptions {
  /** How many workers may share the run: one for each core by default, and 0 for the calling thread. */
  workers?: number;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Where `girsanov/worker` is served, for pages whose security policy forbids blob workers. */
  workerUrl?: string | URL;
}

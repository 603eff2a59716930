export type Sampler = 'pseudo' | 'sobol' | 'faure';

/** How to price. `{}` is crude Monte Carlo. */
export interface Method {
  sampler?: Sampler;
  antithetic?: boolean;
  /** A named change of measure, or the mean of each step's standard normal. */
  drift?: 'optimal' | 'strike' | 'guasoni-robertson' | 'su-fu' | 'two-twist' | readonly number[];
  control?: 'underlying' | 'geometric';
  /** Strata along the drift, or along the payoff's gradient without one. */
  strata?: number;
  conditioning?: 'crossing' | 'preintegration';
  /** Backward recursion on a grid, in place of simulation. It takes no other field. */
  quadrature?: boolean;
}

/** The derivatives in the market's quotes. */
export type Greek = 'delta' | 'gamma' | 'vega' | 'rho';
export type AnyGreek = Greek | 'theta';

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
  greeks?: readonly AnyGreek[];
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

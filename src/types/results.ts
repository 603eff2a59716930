import type { AnyGreek, Method } from './options.js';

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
  greeks?: Partial<Record<AnyGreek, Estimate>>;
  /** With several assets, each one's delta, gamma and vega are here instead. */
  assetGreeks?: Partial<Record<'delta' | 'gamma' | 'vega', Estimate>>[];
  /** On a surface: the model's largest miss of a quote, in volatility. */
  calibrationError?: number;
  warnings: Warning[];
}

export interface ExactResult extends Record<AnyGreek, number> {
  price: number;
  logPrice: number;
}

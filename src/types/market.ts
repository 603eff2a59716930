// A market, as plain data. Rates are continuously compounded.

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

// What several kinds of contract share. Times are years.

export type OptionType = 'call' | 'put';

/** A count of even steps after today, increasing times in [0, expiry], or every instant. */
export type Fixings = number | readonly number[] | 'continuous';

export interface OptionTerms {
  type: OptionType;
  expiry: number;
  /** Makes a fixed-strike option a digital, which pays this when it ends strictly in the money. */
  cashPayout?: number;
}

export interface PathTerms {
  fixings: Fixings;
  /** Prices already observed. For a barrier or a lookback, the running extreme is enough. */
  pastFixings?: readonly number[];
}

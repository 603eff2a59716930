/** How to read what can be read in two ways. Undefined if nothing has settled it. */
export interface Conventions {
  decimal?: 'point' | 'comma' | undefined;
  dateOrder?: 'dmy' | 'mdy' | undefined;
  /** Of bare rates and volatilities. */
  units?: 'decimal' | 'percent' | undefined;
}

/** The flags that are not fields of a trade. */
export interface Settings extends Conventions {
  json?: boolean;
  output?: string;
  workers?: number;
  encoding?: string;
  sheet?: string;
  column?: string[];
  market?: string;
  queue?: string;
  by?: string;
  shift?: string[];
}

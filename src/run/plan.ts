import type { HostFunction, Program } from '../kernel/program.js';
import type { Greek } from '../types/options.js';
import type { Warning } from '../types/results.js';
import type { Schedule } from './schedule.js';

/** How far a finite difference may be off, beyond its sampling error. */
export interface GreekError {
  name: Greek;
  /** The bias is at most truncation·(|greek| + perUnit·|price|). */
  truncation: number;
  perUnit: number;
  /** What one path adds to the difference if it crosses a jump or a kink, for each unit of payoff. */
  crossing: number;
}

/** A payoff as a function of the normals. */
export type Regularity = 'jumps' | 'kinks' | 'smooth';

/** What planning found wrong with any run of fewer paths than this. */
export interface Doubt {
  warning: Warning;
  belowPaths: number;
}

/** All that a run needs. Its outputs are the price, then the control if there is one, then the greeks. */
export interface Plan {
  program: Program;
  hosts: HostFunction[];
  schedule: Schedule;
  controlMean?: { value: number; logScale: number } | undefined;
  greeks: GreekError[];
  /** A bound on the relative bias from rounding and from a time grid. */
  bias: number;
  /** What rounding adds to it for each e-fold that the price lies out in a tail. */
  tailBias: number;
  regularity: Regularity;
  /** Whether every path is the same. */
  isDeterministic: boolean;
  /** What a warning about the sample tells the user to try. */
  advice: string;
  doubts: Doubt[];
}

import type { Call } from '../generated/interface.js';
import type { Quotes } from '../market/quotes.js';
import type { Law } from './law.js';

/** When a product looks at the path. */
export interface Observation {
  /** The ends of its steps. */
  times: Float64Array;
  /** Whether it also watches between them, so that it must see every step of a model's grid. */
  isWatched?: boolean;
}

/** How the kernel draws the prices that a payoff sees: a row for each asset and step. */
export interface Paths {
  assets: number;
  steps: number;
  model: Call<'Model'>;
  /** The normals that drive the paths, and how much each moves them. */
  law: Law;
  /** Whether `law` is the exact law of the rows' log prices. */
  isNormal: boolean;
  /** The log prices that the kernel's noise is added to, when the normals have this drift. */
  centre(drift: Float64Array | undefined): Float64Array;
}

export interface DatedPaths extends Paths {
  times: Float64Array;
}

/** Turns normals into prices. It knows no product. */
export interface Model {
  paths(quotes: Quotes, observation: Observation): DatedPaths;
  /** Whether the log prices are jointly normal, which opens a product's shortcuts. */
  isNormal: boolean;
  /** Whether they move by normal steps between known drops, which allows backward recursion. */
  hasNormalSteps: boolean;
}

import { knotsTo, type Quotes } from '../../market/quotes.js';
import { last } from '../../math/vector.js';
import type { Fixings } from '../../types/terms.js';

/** When a contract looks at the path. */
export interface Timeline {
  expiry: number;
  /** The fixings after today. For continuous watching, the times at which the market's curves bend. */
  times: Float64Array;
  includesToday: boolean;
  isContinuous: boolean;
  past: readonly number[];
  /** All the discrete fixings: past, today's and future. */
  count: number;
}

interface Observed {
  expiry: number;
  fixings: Fixings;
  pastFixings?: readonly number[];
}

export function timelineOf({ expiry, fixings, pastFixings: past = [] }: Observed, quotes: Quotes): Timeline {
  const isContinuous = fixings === 'continuous';
  const includesToday = isContinuous || (typeof fixings === 'object' && fixings[0] === 0);
  let times: Float64Array;
  if (isContinuous) times = Float64Array.from(knotsTo(quotes, expiry));
  else if (typeof fixings === 'number') times = new Float64Array(fixings).map((_, i) => expiry * ((i + 1) / fixings));
  else times = Float64Array.from(fixings).subarray(includesToday ? 1 : 0);
  const count = past.length + Number(includesToday) + times.length;
  return { expiry, times, includesToday, isContinuous, past, count };
}

/** The ends of the simulated steps: the fixings, then the expiry if the payoff needs the final price. */
export function stepTimes({ times, expiry }: Timeline, needsFinalPrice: boolean): Float64Array {
  if (times.length > 0 && (!needsFinalPrice || last(times) === expiry)) return times;
  const extended = new Float64Array(times.length + 1).fill(expiry);
  extended.set(times);
  return extended;
}

import type { Call } from '../generated/interface.js';
import type { HostFunction } from '../kernel/program.js';
import type { Quotes } from '../market/quotes.js';
import type { Dual } from '../math/dual.js';
import { pullBack } from '../models/law.js';
import type { Paths } from '../models/model.js';
import type { Fault, Regularity } from '../run/plan.js';

/** A kernel payoff, whose value counts coefficient·e^logFactor times, discounting included. */
export interface Leg {
  payoff: Call<'Payoff'>;
  logFactor: number;
  coefficient: number;
}

/** A way to pay: the normals of its likeliest path, and ln(payoff) − |shifts|²/2 there. */
export interface Region {
  shifts: Float64Array;
  logMass: number;
  /** Each normal's deviation there, if not 1. */
  scales?: Float64Array | undefined;
  /** Set by a search that gave up while it was still finding regions. */
  hasOthers?: boolean;
}

/** An expectation for the kernel: paths, and what they pay. */
export interface Problem extends Paths {
  regularity: Regularity;
  /** `centre` is the path of log prices that the kernel's noise is added to. */
  legs(centre: Float64Array): Leg[];
  /** The direction of the normals that matters most, if that is not the one that moves the final prices. */
  gradient?(): Float64Array;
  /** Candidates for a drift, where the product can work them out. If not, a search finds them. */
  regions?(): Region[];
  /** Whether the payoff turns on single fixings, and not on a smooth function of them all. */
  isLocal?: boolean;
  /** Whether, though local, it is gentle enough for finer detail of the path to be worth coordinates. */
  isGentle?: boolean;
  /** Whether the payoff is settled at a touch, so that the first steps matter most. */
  stopsEarly?: boolean;
  /** A unit direction that `legs` integrate out, so that the sampler must leave it at zero. */
  integrated?: Float64Array;
  /** Normals for each path beyond those of its steps. */
  auxiliary?: number;
  /** The part of the price that a constant leg brings. */
  known?: Dual;
  /** Whether the kernel interprets the payoff, which then wants wide blocks. */
  isInterpreted?: boolean;
  /** Whether its search may widen or narrow the steps, besides shifting them. */
  mayScale?: boolean;
  /** What is wrong, for each of the payoff's fault codes from 1 up. */
  faults?: Fault[];
  /** A bound on rounding that does not shrink with the price. */
  absoluteBias?: number;
  hosts?: HostFunction[];
}

/** A problem as a function of the market, so that the greeks can pose it again on bumped ones. */
export type Formulation = (quotes: Quotes) => Problem;

/** A problem on a normal law, whose product knows where it pays. */
export type GuidedProblem = Problem & Required<Pick<Problem, 'regions'>>;

export function gradientOf({ gradient, law }: Problem): Float64Array {
  return (
    gradient?.() ??
    pullBack(
      law,
      law.mean.map((_, row) => Number((row + 1) % law.steps === 0)),
    )
  );
}

import type { Vanilla } from '../closed-form/black.js';
import type { Dual } from '../closed-form/dual.js';
import type { Call, HostFunction } from '../kernel/program.js';
import type { Quotes } from '../market/quotes.js';
import type { Law } from '../model/law.js';
import type { OptionType } from '../types.js';

/** A kernel payoff, whose value counts coefficient·e^logFactor times, discounting included. */
export interface Leg {
  payoff: Call;
  logFactor: number;
  coefficient: number;
}

/** A way to pay: the normals of its likeliest path, and ln(payoff) − |shifts|²/2 there. */
export interface Region {
  shifts: Float64Array;
  logMass: number;
  /** Set by a search that gave up while it was still finding regions. */
  hasOthers?: boolean;
}

/** An expectation for the kernel: a law, and what its paths pay. */
export interface Problem {
  law: Law;
  /** The payoff as a function of the normals. The greeks' bumps depend on it. */
  regularity: 'jumps' | 'kinks' | 'smooth';
  /** `centre` is the path of log prices that the kernel's noise is added to. */
  legs(centre: Float64Array): Leg[];
  /** The direction of the normals that matters most. */
  gradient(): Float64Array;
  /** Candidates for a drift. Only a search needs the seed. */
  regions(seed: number): Region[];
  /** Whether the payoff turns on single fixings, and not on a smooth function of them all. */
  isLocal?: boolean;
  /** Whether the payoff is settled at a touch, so that the first steps matter most. */
  stopsEarly?: boolean;
  /** A unit direction that `legs` integrate out, so that the sampler must leave it at zero. */
  integrated?: Float64Array;
  /** Normals for each path beyond those of its steps. */
  auxiliary?: number;
  hosts?: HostFunction[];
}

/** A problem as a function of the market, so that the greeks can pose it again on bumped ones. */
export type Formulation = (quotes: Quotes) => Problem;

/** A leg with a known mean. */
export interface Control {
  leg(law: Law, centre: Float64Array): Leg;
  mean(law: Law): Dual;
}

/** A level of the spot at which the price has a kink or a jump, and the side that a tie counts as. */
export interface Edge {
  level: number;
  tieSide: number;
}

/** A contract on the market that it is priced in: all that the planner may ask of it. */
export interface Product {
  /** The ends of the simulated steps. */
  times: Float64Array;
  /** The price, if no chance is left in the payoff. */
  certain(): Dual | undefined;
  formula?(): Dual | undefined;
  plain: Formulation;
  /** Undefined where no direction can be integrated out. */
  preintegrated?(): Formulation | undefined;
  /** The price as a known amount and a rare correction, if it is one. The optimal drift then aims at the correction. */
  rarePart?(isPreintegrated: boolean): Formulation | undefined;
  /** Knock-ins only. */
  crossing?: Formulation;
  twoTwist?(stopsAtTouch: boolean, markets: Quotes[]): Call;
  /** Whether the two twists and the crossing beat preintegration. */
  suitsTwoTwists?: boolean;
  /** Nets do better with no drift where the paths that pay lie within this many deviations, as measured. */
  driftlessReach?: number;
  geometricControl?(): Control;
  /** The move in the log spot over which the price is smooth, if that is not the `typical` deviation. */
  spotScale?(typical: number): number;
  edges?: Edge[];
  /** A bound on the relative bias of a time grid. */
  gridBias?: number;
}

export function vanillaOf(contract: { type: OptionType; strike: number | 'floating'; cashPayout?: number }): Vanilla {
  const { type, strike, cashPayout } = contract;
  return { sign: type === 'call' ? 1 : -1, strike: strike === 'floating' ? 0 : strike, cash: cashPayout };
}

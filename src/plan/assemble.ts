import type { Dual } from '../closed-form/dual.js';
import type { Leg, Problem } from '../contracts/product.js';
import { ALWAYS, type Call, type HostFunction, type Program, single } from '../kernel/program.js';
import { clamp, largest } from '../math/vector.js';
import type { Law } from '../model/law.js';
import type { Schedule } from '../run/schedule.js';
import type { Greek, Warning } from '../types.js';
import { dimensionOf, type Sampling, simulationCall } from './sampling.js';

/** How far a finite difference may be off, beyond its sampling error. */
export interface GreekError {
  name: Greek;
  /** The bias is at most truncation·(|greek| + perUnit·|price|). */
  truncation: number;
  perUnit: number;
  /** What one path adds to the difference if it crosses a jump or a kink, for each unit of payoff. */
  crossing: number;
}

/** All that a run needs. Its outputs are the price, then the control if there is one, then the greeks. */
export interface Plan {
  program: Program;
  hosts: HostFunction[];
  schedule: Schedule;
  controlMean?: Dual | undefined;
  greeks: GreekError[];
  /** A bound on the relative bias from rounding and from a time grid. */
  bias: number;
  /** What rounding adds to it for each e-fold that the price lies out in a tail. */
  tailBias: number;
  regularity: Problem['regularity'];
  /** Whether every path is the same. */
  isDeterministic: boolean;
  /** What a warning about the sample tells the user to try. */
  advice: string;
  /** What planning found wrong with a run of this many paths. */
  doubts?: (paths: number) => Warning[];
}

/** Legs on one law, which run in every batch or in their turn. */
export interface Valuation {
  law: Law;
  legs: Leg[];
  turn: number;
}

/** A linear combination of valuations. */
export interface Combination {
  parts: Map<Valuation, number>;
  turn: number;
}

export function alone(law: Law, legs: Leg[]): Combination {
  return { parts: new Map([[{ law, legs, turn: ALWAYS }, 1]]), turn: ALWAYS };
}

/** About a millisecond of steps, which bounds the wait for an abort and the waste past a tolerance. */
const BATCH_STEPS = 0x80000;

export function assemble(
  problem: Problem,
  sampling: Sampling,
  measure: Call | undefined,
  outputs: Combination[],
  seed: number,
): Plan {
  const { pathsPerObservation, base } = sampling;
  const powerOfTwo = 1 << (31 - Math.clz32(clamp(BATCH_STEPS / dimensionOf(problem), 16, 4096)));
  const batchObservations = Math.ceil(powerOfTwo / pathsPerObservation);
  const valuations = [...new Set(outputs.flatMap(({ parts }) => [...parts.keys()]))];
  // Legs that share a table of deviations also share the noise that is built from it.
  const tables: Float32Array[] = [];
  const tableOf = (law: Law): Float32Array => {
    const table = single(law.deviations);
    const twin = tables.find((other) => other.every((deviation, row) => deviation === table[row]));
    return twin ?? tables[tables.push(table) - 1];
  };
  const program: Program = {
    simulation: simulationCall(problem, sampling, measure, batchObservations * pathsPerObservation),
    legs: valuations.flatMap(({ law, legs, turn }) => {
      const deviations = tableOf(law);
      return legs.map(({ payoff, logFactor }) => ({ payoff, deviations, logFactor, turn }));
    }),
    outputs: outputs.map(({ parts, turn }) => ({
      turn,
      coefficients: Float64Array.from(
        valuations.flatMap((valuation) => valuation.legs.map((leg) => leg.coefficient * (parts.get(valuation) ?? 0))),
      ),
    })),
    pathsPerObservation,
    seed,
  };
  const turns = Math.max(largest(outputs.map(({ turn }) => turn)) + 1, 1);
  const deviation = Math.sqrt(largest(problem.law.variance));
  return {
    program,
    hosts: problem.hosts ?? [],
    schedule: { base, pathsPerObservation, batchObservations, turns, fewestObservations: outputs.length > 1 ? 12 : 2 },
    greeks: [],
    bias: roundingBias(problem) + Math.min(1e-14 / deviation, 1e-3),
    // Barriers and extremes are compared in f32.
    tailBias: problem.isLocal ? 3e-8 : 1e-14,
    regularity: problem.regularity,
    isDeterministic: deviation === 0,
    advice: "Try method: 'auto' or drift: 'optimal', or more paths.",
  };
}

/** f32 rounds the deviations by 6e-8. The tangent control cancels most of that, and one normal leaves no noise. */
function roundingBias({ regularity, law, isLocal }: Problem): number {
  if (regularity !== 'smooth' || isLocal) return 1.2e-7;
  return law.mean.length > 1 ? 2e-8 : 1e-11;
}

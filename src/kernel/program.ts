// What the kernel is told, as plain data that can be posted to a worker.

type Table = Float32Array | Float64Array | Int32Array | Uint32Array;

/** A table is copied into the kernel and passed by address. Undefined is the null address. */
export type Argument = number | boolean | undefined | Table | Call;

/** A call to one of the constructors that `assembly/index.ts` exports. */
export interface Call {
  name: string;
  args: Argument[];
}

export function call(name: string, ...args: Argument[]): Call {
  return { name, args };
}

export function single(values: Float64Array): Float32Array {
  return new Float32Array(values);
}

// These mirror the enums of the same names in `assembly/`.
export const Shape = { option: 0, digital: 1, linear: 2 } as const;
export const Input = { price: 0, normal: 1, uniform: 2 } as const;

/** The turn of a leg or an output that is part of every batch. */
export const ALWAYS = -1;

export interface Program {
  simulation: Call;
  legs: { payoff: Call; deviations: Float32Array; logFactor: number; turn: number }[];
  outputs: { coefficients: Float64Array; turn: number }[];
  /** How many neighbouring paths make one independent observation. */
  pathsPerObservation: number;
  seed: number;
}

/** A share of a run. Its summary depends on the program and these numbers alone. */
export interface Batch {
  number: number;
  replicate: number;
  /** The first path's index within the replicate. */
  first: number;
  paths: number;
  turn: number;
}

/** A function of the user's, which the kernel calls for each path. */
export interface HostFunction {
  evaluate: (...inputs: Float64Array[]) => unknown;
  arrays: number;
  length: number;
  /** Named in the error if it returns anything but a finite number. */
  field: string;
}

/** The numbers in a batch's summary for each output: `Field.Count` in the kernel. */
export const SUMMARY_LENGTH = 9;

/** Pilots number their batches from here, so that they share no random numbers with the run. */
export const PILOT_BATCH = 0x1000000000000;

import { ALWAYS, Leg } from './estimators/leg';
import { Field, Output } from './estimators/output';
import { VECTOR } from './memory';
import { accumulate, correlate } from './paths/black-scholes';
import { Block } from './paths/block';
import { Frame } from './paths/frame';
import { Measure } from './paths/measure';
import { Sampler } from './paths/sampler';
import { Payoff } from './payoffs/payoff';
import { seedGenerator } from './random/generator';
import { PointSet } from './random/point-set';

/** A plan, loaded: the stages that take a block from random bits to the values of its legs. */
export class Simulation {
  legs: Leg[] = [];
  outputs: Output[] = [];

  constructor(
    public block: Block,
    public sampler: Sampler,
    public measure: Measure | null,
    /** f32, assets × assets; 0 for one asset. */
    public correlationRoot: usize,
    public logWeights: usize,
    /** Paths that the buffers of legs and outputs hold. */
    public capacity: i32,
  ) {}
}

export function simulation(
  assets: i32,
  steps: i32,
  dimension: i32,
  blockGroups: i32,
  batchPaths: i32,
  correlationRoot: usize,
  measure: Measure | null,
  frame: Frame | null,
  points: PointSet | null,
  antithetic: bool,
  pointsChoose: bool,
): Simulation {
  const block = new Block(blockGroups, assets, steps, dimension);
  const sampler = new Sampler(block, frame, points, antithetic, pointsChoose);
  const logWeights = heap.alloc(2 * blockGroups * VECTOR);
  memory.fill(logWeights, 0, 2 * blockGroups * VECTOR);
  return new Simulation(block, sampler, measure, correlationRoot, logWeights, (batchPaths + 8) & ~7);
}

export function addLeg(run: Simulation, payoff: Payoff, deviations: usize, logFactor: f64, turn: i32): void {
  payoff.prepare(run.block);
  run.legs.push(new Leg(payoff, deviations, logFactor, turn, run.capacity));
}

export function addOutput(run: Simulation, coefficients: usize, turn: i32): void {
  run.outputs.push(new Output(coefficients, turn, run.capacity));
}

/** Simulates paths `first`, `first + 1`, … of one replicate, for the legs whose turn it is. */
export function simulate(
  run: Simulation,
  seed: f64,
  batch: f64,
  replicate: i32,
  first: u32,
  paths: i32,
  turn: i32,
): void {
  const block = run.block;
  const measure = run.measure;
  seedGenerator(seed, batch);
  run.sampler.start(<u64>seed, replicate);
  for (let done = 0; done < paths; done += 4 * block.groups) {
    block.groups = min(block.capacity, ((paths - done + 7) >> 3) << 1);
    run.sampler.draw(first + done, measure !== null && measure.needsChoices);
    if (measure) measure.apply(block, run.logWeights);
    if (run.correlationRoot) correlate(block, run.correlationRoot);
    let built: usize = 0;
    for (let k = 0; k < run.legs.length; k++) {
      const leg = run.legs[k];
      if (!isDue(leg.turn, turn)) continue;
      block.deviations = leg.deviations;
      if (leg.payoff.needsNoise && leg.deviations !== built) {
        accumulate(block);
        built = leg.deviations;
      }
      const logs = leg.logs + 8 * done;
      if (hasLogs(run, leg)) memory.copy(logs, run.logWeights, block.pairs * VECTOR);
      leg.payoff.evaluate(block, leg.values + 8 * done, logs);
    }
  }
}

/** Writes `Field.Count` numbers for each output whose turn it is. See `Output.summarise`. */
export function summarise(run: Simulation, paths: i32, pathsPerObservation: i32, turn: i32, summaries: usize): void {
  for (let k = 0; k < run.legs.length; k++) {
    const leg = run.legs[k];
    if (isDue(leg.turn, turn)) leg.weigh(paths, hasLogs(run, leg));
  }
  for (let k = 0; k < run.outputs.length; k++) {
    const output = run.outputs[k];
    if (!isDue(output.turn, turn)) continue;
    output.summarise(run.legs, paths, pathsPerObservation, run.outputs[0], summaries + 8 * Field.Count * k);
  }
}

/** Where the caller writes a frame's coordinates, if the plan has no points. */
export function coordinatesOf(run: Simulation): usize {
  return run.sampler.coordinates;
}

/** Where `simulate` leaves the first leg's values. */
export function valuesOf(run: Simulation): usize {
  return run.legs[0].values;
}

function isDue(own: i32, turn: i32): bool {
  return own === ALWAYS || own === turn;
}

function hasLogs(run: Simulation, leg: Leg): bool {
  return run.measure !== null || leg.payoff.changesLogs;
}

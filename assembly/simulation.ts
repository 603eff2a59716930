import { Combination } from './estimators/combination';
import { Leg } from './estimators/leg';
import { Field, Output } from './estimators/output';
import { Share } from './estimators/share';
import { allocateVectors, SinglesOrNone, set, VECTOR } from './memory/buffers';
import { Model } from './models/model';
import { Block } from './paths/block';
import { correlate } from './paths/correlate';
import { halve } from './paths/halve';
import { Measure } from './paths/measure';
import { Sampler } from './paths/sampler';
import { addRandomDiscounts } from './payoffs/accrual';
import { Payoff } from './payoffs/payoff';
import { seedGenerator } from './random/generator';

/** A plan, loaded: the stages that take a block from random bits to the values of its legs. */
export class Simulation {
  legs: Leg[] = [];
  outputs: Output[] = [];

  logWeights: usize;
  /** Room for the terms of any output but the price, whose own are kept for the products. */
  terms: usize;
  /** Paths that the buffers of legs and outputs hold. */
  capacity: i32;

  constructor(
    public block: Block,
    public sampler: Sampler,
    public measure: Measure | null,
    /** factors × factors. */
    public correlationRoot: SinglesOrNone,
    batchPaths: i32,
    public pathsPerObservation: i32,
  ) {
    this.logWeights = heap.alloc(2 * block.capacity * VECTOR);
    this.capacity = (batchPaths + 8) & ~7;
    this.terms = allocateVectors(1 + (this.capacity >> 1));
    memory.fill(this.logWeights, 0, 2 * block.capacity * VECTOR);
  }
}

export function addLeg(run: Simulation, payoff: Payoff, model: Model, logFactor: f64, share: Share): void {
  model.prepare(run.block);
  model.select(run.block);
  payoff.prepare(run.block);
  run.legs.push(new Leg(payoff, model, logFactor, share, run.capacity));
}

export function addOutput(run: Simulation, main: Combination, correction: Combination | null): void {
  const terms = run.outputs.length > 0 ? run.terms : allocateVectors(1 + (run.capacity >> 1));
  run.outputs.push(new Output(main, correction, terms));
}

/** Simulates paths `first`, `first + 1`, … of one replicate, for the legs that have a share in them. */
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
  for (let k = 0; k < run.legs.length; k++) run.legs[k].share.cut(paths, run.pathsPerObservation, turn);
  for (let done = 0; done < paths; done += 4 * block.groups) {
    block.groups = min(block.capacity, ((paths - done + 7) >> 3) << 1);
    run.sampler.draw(first + done, measure !== null && measure.needsChoices);
    if (measure) measure.apply(block, run.logWeights);
    if (run.correlationRoot) correlate(block, run.correlationRoot);
    block.halved = 0;
    let built: Model | null = null;
    for (let k = 0; k < run.legs.length; k++) {
      const leg = run.legs[k];
      if (leg.share.to <= done || leg.share.from >= done + 4 * block.groups) continue;
      leg.model.select(block);
      if (leg.payoff.needsNoise && leg.model !== built) {
        while (block.halved < leg.model.halvings) halve(block, run.correlationRoot);
        leg.model.evolve(block);
        built = leg.model;
      }
      const logs = leg.logs + 8 * done;
      if (hasLogs(run, leg)) memory.copy(logs, run.logWeights, block.pairs * VECTOR);
      if (block.finalDiscounts) addRandomDiscounts(block, logs);
      leg.payoff.evaluate(block, leg.values + 8 * done, logs);
    }
  }
}

/** Writes `Field.Count` numbers for each output. */
export function summarise(run: Simulation, paths: i32, turn: i32, summaries: usize): void {
  let fault = 0;
  for (let k = 0; k < run.legs.length; k++) {
    const leg = run.legs[k];
    if (leg.share.count > 0) leg.weigh(hasLogs(run, leg));
    fault = max(fault, leg.payoff.fault);
    leg.payoff.fault = 0;
  }
  set<f64>(summaries, Field.Fault, fault);
  for (let k = 0; k < run.outputs.length; k++) {
    const output = run.outputs[k];
    output.cut(paths, run.pathsPerObservation, turn);
    output.summarise(run.legs, run.pathsPerObservation, run.outputs[0], summaries + 8 * Field.Count * k);
  }
}

/** Where the caller writes a frame's coordinates, if the plan has no points. */
export function coordinatesOf(run: Simulation): usize {
  return run.sampler.coordinates;
}

/** Where the caller writes a block's normals, if its sampler draws none. */
export function normalsOf(run: Simulation): usize {
  return run.block.normals;
}

/** Where `simulate` leaves the first leg's values. */
export function valuesOf(run: Simulation): usize {
  return run.legs[0].values;
}

function hasLogs(run: Simulation, leg: Leg): bool {
  return run.measure !== null || leg.payoff.changesLogs || run.block.finalDiscounts !== 0;
}

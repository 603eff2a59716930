import { allocateVectors, Integers, vectorAt } from '../memory/buffers';
import { Block } from '../paths/block';
import { Model } from './model';
import { Motion, STATE, Track } from './motion';
import { ShortRate } from './short-rate';

/** Assets that each move by their own rule on a grid of times, and perhaps a random rate. */
export class Stepped extends Model {
  private track: Track = new Track();

  constructor(
    steps: i32,
    halvings: i32,
    seenSteps: i32,
    slots: Integers,
    private first: Motion,
    private rate: ShortRate | null,
    /** Whether payoffs need each step's variance. */
    private isWatched: bool,
  ) {
    super(steps);
    this.halvings = halvings;
    this.track.seenSteps = seenSteps;
    this.track.slots = slots;
  }

  prepare(block: Block): void {
    this.track.states = heap.alloc(block.capacity * STATE);
    const room = block.capacity * block.mostSteps;
    if (this.isWatched && !block.variances) {
      block.variances = allocateVectors(room);
      block.skews = allocateVectors(room);
    }
    if (!this.rate || block.rates) return;
    block.rates = allocateVectors(room);
    block.discounts = allocateVectors(room);
    block.finalDiscounts = allocateVectors(block.capacity);
  }

  evolve(block: Block): void {
    const track = this.track;
    track.groups = block.groups;
    track.gridSteps = block.gridSteps << this.halvings;
    track.normals = block.driversAt(this.halvings);
    track.normalStride = block.driverStride(this.halvings);
    track.noise = block.noise;
    track.noiseStride = vectorAt(0, block.rows);
    track.variances = block.variances;
    track.skews = block.skews;
    for (let motion: Motion | null = this.first; motion; motion = motion.next) {
      memory.fill(track.states, 0, block.groups * STATE);
      motion.move(track);
      track.normals = vectorAt(track.normals, motion.factors * track.gridSteps);
      track.noise = vectorAt(track.noise, block.steps);
    }
    const rate = this.rate;
    if (rate) rate.move(track, block);
  }
}

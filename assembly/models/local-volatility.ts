import { add, entry, max, min, mul, splat, sub } from '../math/single';
import { get, Singles, vectorAt } from '../memory/buffers';
import { rowOf } from '../paths/dot';
import { Motion, STATE, Track } from './motion';

/** The f32 fields of a step. */
export enum LocalStep {
  /** Its table's first cell among all, the place of the forward in it, its cells for each unit of log price, and its last. */
  FirstCell,
  Origin,
  Density,
  LastCell,
  /** The root of the step's length over the length that its table was made for. */
  Scale,
  Count,
}

/** A step moves the log price by a·z + b·(z² − 1), less what keeps the price a martingale. Tables give a and b. */
export class LocalMotion extends Motion {
  /** A cell holds a, its rise to the next cell, and the same two for b. */
  constructor(
    private rows: Singles,
    private cells: Singles,
    next: Motion | null,
  ) {
    super(1, next);
  }

  move(track: Track): void {
    const end = track.states + track.groups * STATE;
    for (let step = 0; step < track.seenSteps; step++) {
      const row = rowOf(this.rows, step, LocalStep.Count);
      const table = vectorAt(this.cells, <i32>get<f32>(row, LocalStep.FirstCell));
      const scale = entry(row, LocalStep.Scale);
      let normals = vectorAt(track.normals, step);
      let slot = track.slotAt(step);
      for (let state = track.states; state < end; state += STATE) {
        const start = v128.load(state);
        const unbounded = add(mul(start, entry(row, LocalStep.Density)), entry(row, LocalStep.Origin));
        const place = min(entry(row, LocalStep.LastCell), max(splat(0), unbounded));
        const cell = f32x4.floor(place);
        const within = sub(place, cell);
        // Adding 2¹⁹ leaves a whole number in the mantissa's bits from the fifth up, which is its offset in bytes.
        const offsets = v128.and(add(cell, splat(524288)), i32x4.splat(0x7fffff));
        // There is no gather, so each lane loads its cell, and the four are transposed.
        const first = v128.load(table + i32x4.extract_lane(offsets, 0));
        const second = v128.load(table + i32x4.extract_lane(offsets, 1));
        const third = v128.load(table + i32x4.extract_lane(offsets, 2));
        const fourth = v128.load(table + i32x4.extract_lane(offsets, 3));
        const a = mul(scale, interpolate(lows(first, second), lows(third, fourth), within));
        const b = mul(mul(scale, scale), interpolate(highs(first, second), highs(third, fourth), within));
        const normal = v128.load(normals);
        const deviation = add(a, mul(b, normal));
        const log = add(start, sub(mul(deviation, normal), logMean(a, b)));
        v128.store(state, log);
        v128.store(track.noise + slot, log);
        if (track.variances) track.watch(slot, mul(deviation, deviation), mul(b, splat(4)));
        normals += track.normalStride;
        slot += track.noiseStride;
      }
    }
  }
}

function lows(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

function highs(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

/** Each argument holds two lanes' values, and then their rises. */
function interpolate(front: v128, back: v128, within: v128): v128 {
  return add(v128.shuffle<f64>(front, back, 0, 2), mul(v128.shuffle<f64>(front, back, 1, 3), within));
}

/** ln E exp(a·z + b·z²) = a²/(2 − 4b) − ln(1 − 2b)/2, the logarithm by its series, since |b| ≤ 0.1. */
function logMean(a: v128, b: v128): v128 {
  const series = add(b, mul(mul(b, b), add(splat(1), mul(b, add(splat(4.0 / 3), add(b, b))))));
  return add(f32x4.div(mul(a, a), sub(splat(2), mul(b, splat(4)))), series);
}

import { expSingle } from '../math/expm1-single';
import { logSingle } from '../math/log-single';
import { add, entry, mul, splat, sub } from '../math/single';
import { get, Singles, vectorAt } from '../memory/buffers';
import { Motion, STATE, Track } from './motion';

/** The log of a price that dividends have taken to 0. A geometric average with one such fixing is 0 too. */
const RUINED: f32 = -1e8;

/** Black–Scholes with cash dividends, which is exact from one date to the next. */
export class Lognormal extends Motion {
  /** For each step: its deviation, and the dividend at its end as a share of the forward without dividends. */
  constructor(
    private deviations: Singles,
    private drops: Singles,
    next: Motion | null,
  ) {
    super(1, next);
  }

  move(track: Track): void {
    for (let step = 0; step < track.seenSteps; step++) {
      const deviation = entry(this.deviations, step);
      const variance = mul(deviation, deviation);
      const drop = get<f32>(this.drops, step);
      let normals = vectorAt(track.normals, step);
      let slot = track.slotAt(step);
      for (let state = track.states, end = state + track.groups * STATE; state < end; state += STATE) {
        let log = add(v128.load(state), sub(mul(deviation, v128.load(normals)), mul(variance, splat(0.5))));
        if (drop > 0) log = afterDrop(log, drop);
        v128.store(state, log);
        v128.store(track.noise + slot, log);
        if (track.variances) track.watch(slot, variance, splat(0));
        normals += track.normalStride;
        slot += track.noiseStride;
      }
    }
  }
}

function afterDrop(log: v128, drop: f32): v128 {
  const left = sub(splat(1), mul(splat(drop), expSingle(f32x4.neg(log))));
  return v128.bitselect(add(log, logSingle(left)), splat(RUINED), f32x4.gt(left, splat(0)));
}

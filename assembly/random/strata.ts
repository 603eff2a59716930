import { get, set } from '../memory/buffers';
import { fillBits } from './generator';
import { PointSet } from './point-set';

/** Point i has its first coordinate in stratum i mod `count`, of `count` equally likely strata. */
export class Strata extends PointSet {
  constructor(private count: u32) {
    super();
  }

  fill(target: usize, coordinate: i32, first: u32, groups: i32): void {
    fillBits(target, groups);
    if (coordinate > 0) return;
    for (let lane = 0; lane < 4 * groups; lane++) {
      const stratum = <u64>((first + lane) % this.count);
      set<u32>(target, lane, <u32>(((stratum << 32) | get<u32>(target, lane)) / this.count));
    }
  }
}

/** Evenly spread points, which stand in for the leading normals of each path. */
export abstract class PointSet {
  /** Picks the randomisation of one replicate. */
  scramble(_seed: u64, _replicate: i32): void {}

  /** Writes one coordinate of points `first`, `first + 1`, … as `groups` vectors of 32-bit uniforms. */
  abstract fill(target: usize, coordinate: i32, first: u32, groups: i32): void;
}

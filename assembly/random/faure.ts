import { allocateVectors, get, loadVector, set, storeVector, vectorAt } from '../memory/buffers';
import { fillBits } from './generator';
import { Purpose, philox } from './philox';
import { PointSet } from './point-set';

// A coordinate's digits are the 16 bytes of one vector, the most significant first.
const DIGITS = 16;
const SCRATCH = memory.data(4 * DIGITS, 16);

/**
 * Faure points in an odd prime base, with a random linear scramble and a random digital shift
 * (Matoušek 1998). Coordinate j is L·Pʲ·a + e: P is Pascal's matrix and a the digits of the index.
 */
export class Faure extends PointSet {
  /** For each coordinate, the 16 columns of L·Pʲ and then e. */
  private matrices: usize;

  constructor(
    private coordinates: i32,
    private base: u32,
  ) {
    super();
    this.matrices = allocateVectors(coordinates * (DIGITS + 1));
  }

  scramble(seed: u64, replicate: i32): void {
    for (let coordinate = 0; coordinate < this.coordinates; coordinate++) {
      const columns = this.columnsOf(coordinate);
      for (let column = 0; column <= DIGITS; column++) {
        this.drawColumn(vectorAt(columns, column), column, seed, replicate, coordinate);
      }
      for (let power = 0; power < coordinate; power++) this.multiplyByPascal(columns);
    }
  }

  fill(target: usize, coordinate: i32, first: u32, groups: i32): void {
    const base = this.base;
    const columns = this.columnsOf(coordinate);
    let digits = loadVector(columns, DIGITS);
    for (let place = 0, rest = first; rest > 0; place++, rest /= base) {
      for (let n = rest % base; n > 0; n--) digits = this.sum(digits, loadVector(columns, place));
    }
    fillBits(target, groups);
    for (let lane = 0; lane < 4 * groups; lane++) {
      set<u32>(target, lane, this.toUniform(digits, get<u32>(target, lane)));
      // Counting up adds 1, modulo the base, to each digit of the index that the carry reaches.
      let place = 0;
      for (let rest = first + lane + 1; place < DIGITS; rest /= base) {
        digits = this.sum(digits, loadVector(columns, place++));
        if (rest % base !== 0) break;
      }
    }
  }

  private columnsOf(coordinate: i32): usize {
    return vectorAt(this.matrices, coordinate * (DIGITS + 1));
  }

  /** A column of a random lower triangle with no zero on its diagonal, or past the last, the shift. */
  private drawColumn(target: usize, column: i32, seed: u64, replicate: i32, coordinate: i32): void {
    for (let part = 0; part < 4; part++) {
      const bits = philox(seed, replicate, 4 * column + part, coordinate, Purpose.Scramble);
      storeVector(SCRATCH, part, bits);
    }
    for (let row = 0; row < DIGITS; row++) {
      const bits = get<u32>(SCRATCH, row);
      const digit = row === column ? 1 + (bits % (this.base - 1)) : bits % this.base;
      set<u8>(target, row, <u8>(row < column && column < DIGITS ? 0 : digit));
    }
  }

  /** Column k becomes Σᵢ C(k, i)·column i, by Pascal's rule. */
  private multiplyByPascal(columns: usize): void {
    for (let pass = 1; pass < DIGITS; pass++) {
      for (let k = DIGITS - 1; k >= pass; k--) {
        storeVector(columns, k, this.sum(loadVector(columns, k), loadVector(columns, k - 1)));
      }
    }
  }

  private sum(a: v128, b: v128): v128 {
    const total = i8x16.add(a, b);
    return i8x16.min_u(total, i8x16.sub(total, i8x16.splat(<i8>this.base)));
  }

  /** Reads the digits as a fraction, with `filler` for what lies below the last of them. */
  private toUniform(digits: v128, filler: u32): u32 {
    v128.store(SCRATCH, digits);
    let numerator: u64 = 0;
    let denominator: u64 = 1;
    for (let place = 0; place < DIGITS && denominator < 1 << 24; place++) {
      numerator = numerator * this.base + get<u8>(SCRATCH, place);
      denominator *= this.base;
    }
    return <u32>(((numerator << 32) | filler) / denominator);
  }
}

import { allocateVectors, get, loadVector, set, storeVector } from '../memory/buffers';
import { Purpose, philox } from './philox';
import { PointSet } from './point-set';
import { JOE_KUO } from './sobol-table';

const COORDINATES = 64;
const BITS = 32;
// Direction numbers with their bits reversed, which is how the scramble wants its input.
const DIRECTIONS = memory.data(COORDINATES * BITS * 4, 16);

/** Sobol points in Gray-code order, with a hashed nested scramble (Owen 1995; Burley 2020). */
export class Sobol extends PointSet {
  private keys: usize;

  constructor(private coordinates: i32) {
    super();
    this.keys = allocateVectors(coordinates);
    if (get<u32>(DIRECTIONS, 0) === 0) expandDirections();
  }

  scramble(seed: u64, replicate: i32): void {
    for (let coordinate = 0; coordinate < this.coordinates; coordinate++) {
      storeVector(this.keys, coordinate, philox(seed, replicate, 0, coordinate, Purpose.Scramble));
    }
  }

  fill(target: usize, coordinate: i32, first: u32, groups: i32): void {
    const directions = DIRECTIONS + coordinate * BITS * 4;
    const key = loadVector(this.keys, coordinate);
    const offset = i32x4.splat(i32x4.extract_lane(key, 0));
    const multiplier = i32x4.splat(i32x4.extract_lane(key, 1) | 1);
    // The lanes take the two lowest bits of the index, and the groups the rest.
    const v0 = get<u32>(directions, 0);
    const v1 = get<u32>(directions, 1);
    let point = i32x4(0, v0, v1, v0 ^ v1);
    let index = first >> 2;
    for (let gray = index ^ (index >> 1); gray !== 0; gray &= gray - 1) {
      point = v128.xor(point, i32x4.splat(get<u32>(directions, 2 + ctz(gray))));
    }
    for (let group = 0; group < groups; group++) {
      storeVector(target, group, reverseBits(permute(point, offset, multiplier)));
      point = v128.xor(point, i32x4.splat(get<u32>(directions, 2 + ctz(++index))));
    }
  }
}

/**
 * A keyed permutation in which each bit is flipped by a hash of the bits below it. The random
 * offset makes every point exactly uniform. The even multipliers are Vegdahl's (2021).
 */
function permute(word: v128, offset: v128, multiplier: v128): v128 {
  const keyed = i32x4.mul(i32x4.add(mixUpward(word, 0x3d20adea), offset), multiplier);
  return mixUpward(mixUpward(keyed, 0x05526c56), 0x53a22864);
}

function mixUpward(word: v128, even: i32): v128 {
  return v128.xor(word, i32x4.mul(word, i32x4.splat(even)));
}

function reverseBits(word: v128): v128 {
  const reversedNibbles = i8x16(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15);
  const nibble = i8x16.splat(15);
  const low = i8x16.swizzle(reversedNibbles, v128.and(word, nibble));
  const high = i8x16.swizzle(reversedNibbles, v128.and(i32x4.shr_u(word, 4), nibble));
  const bytes = v128.or(i32x4.shl(low, 4), high);
  return i8x16.shuffle(bytes, bytes, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

/** Sobol's recurrence. Numbers are held reversed, so its shift to the right is one to the left. */
function expandDirections(): void {
  for (let bit = 0; bit < BITS; bit++) set<u32>(DIRECTIONS, bit, 1 << bit);
  for (let coordinate = 1, row = 0; coordinate < COORDINATES; coordinate++) {
    const directions = DIRECTIONS + coordinate * BITS * 4;
    const polynomial = <i32>get<u16>(JOE_KUO, row++);
    const degree = 31 - clz(polynomial);
    for (let bit = 0; bit < degree; bit++) {
      const initial = i32x4.splat((<u32>get<u16>(JOE_KUO, row++)) << (31 - bit));
      set<u32>(directions, bit, i32x4.extract_lane(reverseBits(initial), 0));
    }
    for (let bit = degree; bit < BITS; bit++) {
      let direction = get<u32>(directions, bit - degree) << degree;
      for (let lag = 1; lag <= degree; lag++) {
        if ((polynomial >> (degree - lag)) & 1) direction ^= get<u32>(directions, bit - lag);
      }
      set<u32>(directions, bit, direction);
    }
  }
}

import { logOfUniform } from '../math/log-single';
import { horner, mul, splat, sub } from '../math/single';
import { loadVector, storeVector, VECTOR, vectorAt } from '../memory/buffers';
import { Purpose, philox } from './philox';

// Eight independent lanes of xoshiro128+ (Blackman and Vigna), whose top bits feed the normals.
const STATE = memory.data(128, 16);

/** Starts the stream of one batch. Nothing that was drawn before has any effect on it. */
export function seedGenerator(seed: f64, batch: f64): void {
  const counter = <u64>batch;
  for (let word = 0; word < 8; word++) {
    storeVector(STATE, word, philox(<u64>seed, <u32>counter, <u32>(counter >> 32), word, Purpose.Paths));
  }
}

/**
 * Writes `count` vectors of 32-bit uniforms, and one more if the count is odd. Each step of a generator
 * waits for the one before, so two vectors of them run side by side.
 */
export function fillBits(target: usize, count: i32): void {
  let s0 = loadVector(STATE, 0);
  let s1 = loadVector(STATE, 1);
  let s2 = loadVector(STATE, 2);
  let s3 = loadVector(STATE, 3);
  let t0 = loadVector(STATE, 4);
  let t1 = loadVector(STATE, 5);
  let t2 = loadVector(STATE, 6);
  let t3 = loadVector(STATE, 7);
  for (let at = target, end = vectorAt(target, count); at < end; at += 2 * VECTOR) {
    v128.store(at, i32x4.add(s0, s3));
    s2 = v128.xor(s2, s0);
    s3 = v128.xor(s3, s1);
    const nextS1 = v128.xor(s1, s2);
    s0 = v128.xor(s0, s3);
    s2 = v128.xor(s2, i32x4.shl(s1, 9));
    s1 = nextS1;
    s3 = rotate(s3);

    v128.store(at, i32x4.add(t0, t3), VECTOR);
    t2 = v128.xor(t2, t0);
    t3 = v128.xor(t3, t1);
    const nextT1 = v128.xor(t1, t2);
    t0 = v128.xor(t0, t3);
    t2 = v128.xor(t2, i32x4.shl(t1, 9));
    t1 = nextT1;
    t3 = rotate(t3);
  }
  saveState(0, s0, s1, s2, s3);
  saveState(4, t0, t1, t2, t3);
}

function rotate(word: v128): v128 {
  return v128.or(i32x4.shl(word, 11), i32x4.shr_u(word, 21));
}

function saveState(first: i32, s0: v128, s1: v128, s2: v128, s3: v128): void {
  storeVector(STATE, first, s0);
  storeVector(STATE, first + 1, s1);
  storeVector(STATE, first + 2, s2);
  storeVector(STATE, first + 3, s3);
}

/**
 * Writes `count` vectors of standard normals by Box and Muller's method, and one more if the count
 * is odd. They reach 6.55 deviations. Radius and angle have a loop each: short loops keep their
 * constants in registers, and let the processor overlap more turns.
 */
export function fillNormals(target: usize, count: i32): void {
  const end = vectorAt(target, count);
  fillBits(target, count);
  for (let at = target; at < end; at += 2 * VECTOR) v128.store(at, signedDiameter(v128.load(at)));
  for (let at = target; at < end; at += 2 * VECTOR) {
    // With φ uniform on ±π/4, the angle 2φ covers a half circle, and the radius's sign the rest.
    const diameter = v128.load(at);
    const sine = sineOfBits(v128.load(at, VECTOR));
    const square = mul(sine, sine);
    v128.store(at, mul(mul(diameter, sine), f32x4.sqrt(sub(splat(1), square))));
    v128.store(at, mul(diameter, sub(splat(0.5), square)), VECTOR);
  }
}

/** ±2·√(−2 ln u), with the sign from the top bit and u from the others. */
function signedDiameter(bits: v128): v128 {
  const signed = f32x4.convert_i32x4_s(v128.or(bits, i32x4.splat(1)));
  const size = v128.and(signed, i32x4.splat(i32.MAX_VALUE));
  return v128.xor(f32x4.sqrt(logOfUniform(size, -8)), v128.xor(signed, size));
}

/** sin(π/4·x) for x = bits·2⁻³¹ in [−1, 1]. The polynomial is off by 6e-9. */
function sineOfBits(bits: v128): v128 {
  const x = mul(f32x4.convert_i32x4_s(bits), splat(1 / 2147483648.0));
  const square = mul(x, x);
  let sum = horner(splat(-3.57326535e-5), square, 0.00248959358);
  sum = horner(sum, square, -0.0807452053);
  return mul(x, horner(sum, square, 0.785398126));
}

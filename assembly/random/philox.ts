/** What a stream of random bits is for, so that no two uses share a counter. */
export enum Purpose {
  Paths,
  Scramble,
}

/** Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011): 128 random bits from a key and a counter. */
export function philox(key: u64, c0: u32, c1: u32, c2: u32, c3: u32): v128 {
  let keyLow = <u32>key;
  let keyHigh = <u32>(key >> 32);
  for (let round = 0; round < 10; round++) {
    const first = <u64>c0 * 0xd2511f53;
    const second = <u64>c2 * 0xcd9e8d57;
    c0 = <u32>(second >> 32) ^ c1 ^ keyLow;
    c1 = <u32>second;
    c2 = <u32>(first >> 32) ^ c3 ^ keyHigh;
    c3 = <u32>first;
    keyLow += 0x9e3779b9;
    keyHigh += 0xbb67ae85;
  }
  return i32x4(c0, c1, c2, c3);
}

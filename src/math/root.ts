/**
 * The root of an increasing function in [low, high], or the nearer end if there is none. False position
 * with the Illinois rule, and a bisection whenever three steps fail to halve the bracket.
 */
export function findRoot(f: (x: number) => number, low: number, high: number, tolerance = 1e-18): number {
  let atLow = f(low);
  if (atLow >= 0) return low;
  let atHigh = f(high);
  if (atHigh <= 0) return high;
  let lastSide = 0;
  let earlierWidth = high - low;
  for (let step = 1; step <= 400; step++) {
    let x = (low * atHigh - high * atLow) / (atHigh - atLow);
    const isSlow = step % 4 === 0 && high - low > earlierWidth / 2;
    if (isSlow || !(x > low && x < high)) x = (low + high) / 2;
    if (step % 4 === 0) earlierWidth = high - low;
    const value = f(x);
    if (value === 0 || high - low <= 4e-15 * Math.abs(x) + tolerance) return x;
    if (value < 0) {
      if (lastSide < 0) atHigh /= 2;
      low = x;
      atLow = value;
    } else {
      if (lastSide > 0) atLow /= 2;
      high = x;
      atHigh = value;
    }
    lastSide = Math.sign(value);
  }
  return (low + high) / 2;
}

/** The same above `low`, where no upper end is known. The search gives up `limit` beyond it. */
export function findRootAbove(f: (x: number) => number, low: number, limit: number, tolerance?: number): number {
  let width = 1;
  let from = low;
  while (width < limit && f(low + width) < 0) {
    from = low + width;
    width *= 4;
  }
  return findRoot(f, from, low + width, tolerance);
}

import { expm1 } from '../math/portable.js';

/** dx = meanReversion·(level − x)·dt + volatility·√x·dW: Heston's variance, and the rate of Cox, Ingersoll and Ross. */
export interface SquareRoot {
  start: number;
  meanReversion: number;
  level: number;
  volatility: number;
}

/** ∫ e^(−speed·s) ds up to `time`. */
export function decayed(speed: number, time: number): number {
  return speed * time < 1e-100 ? time : -expm1(-speed * time) / speed;
}

/** The mean of ∫ x ds up to `time`. */
export function meanIntegral({ start, meanReversion, level }: SquareRoot, time: number): number {
  const early = decayed(meanReversion, time);
  return start * early + level * Math.max(time - early, 0);
}

// Crude Monte Carlo against `auto`, each on one worker for the same time.

import { type PriceOptions, type Progress, priceAsync } from 'girsanov';
import type { Call } from './call.js';

export interface Lap {
  milliseconds: number;
  relativeError: number;
}

export const RACE_MILLISECONDS = 1000;

export async function runLaps(
  { contract, market, options: { seed } }: Call,
  method: PriceOptions['method'],
  signal: AbortSignal,
  onLap: (lap: Lap) => void,
): Promise<void> {
  const start = performance.now();
  let next = 0;
  const onProgress = ({ paths, relativeError }: Progress): void => {
    // A few points for each doubling are enough on a logarithmic axis.
    if (paths < next || !(relativeError > 0 && relativeError < Infinity)) return;
    next = 1.3 * paths;
    onLap({ milliseconds: Math.max(performance.now() - start, 1), relativeError });
  };
  const timeout = AbortSignal.timeout(RACE_MILLISECONDS);
  try {
    const limits = { relativeTolerance: 1e-9, maxPaths: 1e10 };
    await priceAsync(contract, market, {
      ...limits,
      method,
      seed,
      workers: 1,
      onProgress,
      signal: AbortSignal.any([signal, timeout]),
    });
  } catch (error) {
    if (error !== timeout.reason) throw error;
  }
}

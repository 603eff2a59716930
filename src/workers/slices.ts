import type { Steps } from '../math/steps.js';

const SLICE_MILLISECONDS = 8;

/**
 * Does the work on the calling thread, and gives the event loop a turn between slices of it. If that takes longer
 * than `patience` milliseconds, it gives up, and returns undefined.
 */
export async function inSlices<T>(
  steps: Steps<T>,
  signal: AbortSignal | undefined,
  patience = Infinity,
  onPause?: () => void,
): Promise<T | undefined> {
  const start = performance.now();
  try {
    for (let sliceStart = start; ; ) {
      signal?.throwIfAborted();
      const next = steps.next();
      if (next.done) return next.value;
      if (performance.now() - sliceStart <= SLICE_MILLISECONDS) continue;
      if (performance.now() - start > patience) return undefined;
      onPause?.();
      await new Promise((resolve) => setTimeout(resolve));
      sliceStart = performance.now();
    }
  } finally {
    // Work that is left unfinished gives back its kernel.
    steps.return(undefined as T);
  }
}

export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

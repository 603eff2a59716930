/** Puts work off until its result is first wanted, and keeps that. */
export function once<T>(work: () => T): () => T {
  let done: [T] | undefined;
  return () => {
    done ??= [work()];
    return done[0];
  };
}

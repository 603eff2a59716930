import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { Pool } from '../../workers/pool.js';
import { nodeSpawner } from '../../workers/threads.js';
import type { RowReply, Runner } from './task.js';
import { runTask } from './task.js';

const asReply = ({ message }: Error): RowReply => ({ field: undefined, message });

/** Runs rows on so many threads, or for 0, on this one. */
export function threadRunner(workers: number): Runner {
  // The event loop gets a turn between rows, so that a signal is heard.
  if (workers === 0) return (task) => setImmediate(task).then(runTask).catch(asReply);
  const resourceLimits = { maxYoungGenerationSizeMb: 12 };
  const pool = new Pool(
    nodeSpawner(() => new Worker(new URL('./book-worker.js', import.meta.url), { resourceLimits })),
  );
  return (task) => pool.run<RowReply>(workers, () => task).catch(asReply);
}

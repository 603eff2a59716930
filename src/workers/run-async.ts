import { WORKER_SOURCE } from '../generated/worker.js';
import { kernelModule } from '../kernel/pool.js';
import { type Driver, runBatches } from '../run/driver.js';
import type { ScheduledBatch } from '../run/schedule.js';
import { Pool } from './pool.js';
import { inSlices, unlessAborted } from './slices.js';
import { spawner } from './threads.js';
import type { Task } from './worker.js';

export interface Watch {
  signal: AbortSignal | undefined;
  /** Called after each stretch of work that leaves the run unfinished. */
  report(): void;
}

/** Tasks grow to this many full batches, a few milliseconds, so that messages cost little beside the work. */
const TASK_BATCHES = 8;
const TASKS_PER_WORKER = 3;

const pools = new Map<string | undefined, Promise<Pool>>();

/** Workers run ahead of the driver, which takes their batches in order and drops those past its stop. */
export async function runOnWorkers(
  driver: Driver,
  workers: number,
  url: string | undefined,
  { signal, report }: Watch,
): Promise<void> {
  const starting = pools.get(url) ?? spawner(WORKER_SOURCE, url).then((spawn) => new Pool(spawn));
  pools.set(url, starting);
  const pool = await starting;
  const { program, schedule } = driver.plan;
  const taskPaths = TASK_BATCHES * schedule.batchObservations * schedule.pathsPerObservation;
  const token = Symbol();
  const pending: { batches: ScheduledBatch[]; summaries: Promise<number[][]> }[] = [];
  let sent = 0;
  const send = (): boolean => {
    const batches = take(driver.batches, Math.min(taskPaths, Math.max(sent / 8, 512)));
    if (batches.length === 0) return false;
    sent += batches.reduce((paths, batch) => paths + batch.paths, 0);
    const summaries = pool.run<number[][]>(workers, (member): Task => {
      const task = {
        batches,
        module: member.loaded ? undefined : kernelModule(),
        program: member.loaded === token ? undefined : program,
      };
      member.loaded = token;
      return task;
    });
    // A task that the run never comes to may fail unheard.
    summaries.catch(() => {});
    pending.push({ batches, summaries });
    return true;
  };
  for (;;) {
    signal?.throwIfAborted();
    while (pending.length < TASKS_PER_WORKER * workers && send());
    const task = pending.shift();
    if (!task) return;
    const summaries = await unlessAborted(task.summaries, signal);
    if (task.batches.some((batch, k) => driver.accept(batch, summaries[k]))) return;
    report();
  }
}

/** For a payoff that is a function, which cannot be posted. The event loop gets a turn between batches. */
export async function runYielding(driver: Driver, { signal, report }: Watch): Promise<void> {
  // The caller gets its promise before the first batch runs.
  await new Promise((resolve) => setTimeout(resolve));
  await inSlices(runBatches(driver), signal, Infinity, report);
}

function take(source: Iterator<ScheduledBatch, void>, paths: number): ScheduledBatch[] {
  const batches: ScheduledBatch[] = [];
  for (let taken = 0; taken < paths; ) {
    const next = source.next();
    if (next.done) break;
    batches.push(next.value);
    taken += next.value.paths;
  }
  return batches;
}

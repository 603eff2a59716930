import { WORKER_SOURCE } from '../generated/worker.js';
import { acquireKernel, kernelModule, releaseKernel } from '../kernel/pool.js';
import type { Driver } from '../run/driver.js';
import type { ScheduledBatch } from '../run/schedule.js';
import { Pool } from './pool.js';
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
const SLICE_MILLISECONDS = 8;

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
  const kernel = acquireKernel();
  try {
    kernel.load(driver.plan.program, driver.plan.hosts);
    let sliceStart = -Infinity;
    for (const batch of driver.batches) {
      if (performance.now() - sliceStart > SLICE_MILLISECONDS) {
        report();
        await new Promise((resolve) => setTimeout(resolve));
        sliceStart = performance.now();
      }
      signal?.throwIfAborted();
      if (driver.accept(batch, kernel.run(batch))) return;
    }
  } finally {
    releaseKernel(kernel);
  }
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

function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

import { randomUUID } from 'node:crypto';
import { chmodSync, createWriteStream, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { UsageError } from './errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Writes to standard output, or to a file that takes its name only once it is whole. */
export async function writeOutput(
  text: Iterable<string> | AsyncIterable<string>,
  path: string | undefined,
): Promise<void> {
  if (path === undefined || path === '-') return pipeline(text, process.stdout, { end: false });
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new UsageError(`--output must name a file, but ${path} is a folder.`);
  // A device or a pipe has no contents to protect, and must not be replaced.
  if (existing && !existing.isFile()) return pipeline(text, createWriteStream(path));
  const target = existing ? realpathSync(path) : path;
  if (!statSync(dirname(target), { throwIfNoEntry: false }))
    throw new UsageError(`--output cannot be written: there is no folder ${dirname(target)}.`);
  const draft = join(dirname(target), `.${basename(target)}.${randomUUID()}.tmp`);
  const abandon = (signal: NodeJS.Signals): void => {
    rmSync(draft, { force: true });
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, abandon);
  try {
    await pipeline(text, createWriteStream(draft, { flags: 'wx', flush: true }));
    if (existing) chmodSync(draft, existing.mode);
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
    for (const signal of SIGNALS) process.off(signal, abandon);
  }
}

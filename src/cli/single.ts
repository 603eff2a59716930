// The commands for one trade, given by flags.

import { compare, type PriceOptions, type Progress, priceAsync, type Warning } from 'girsanov';
import { describeComparison, describeResult } from './output/format.js';
import { writeOutput } from './output/output.js';
import { ProgressBar } from './output/progress.js';
import { warn } from './output/terminal.js';
import { type Givens, requestOf } from './trade/request.js';
import type { Settings } from './trade/settings.js';

/** Most prices are done sooner than workers could start, so each gets this long on the calling thread first. */
const BRIEF_MILLISECONDS = 150;

export async function priceOne(flags: Givens, settings: Settings): Promise<void> {
  const { contract, market, options, cautions } = requestOf(flags, {}, settings);
  const bar = new ProgressBar();
  const onProgress = (progress: Progress): void =>
    bar.update(shareDone(progress, options), `${progress.paths.toLocaleString('en-US')} paths`);
  const start = performance.now();
  const signal = settings.workers === 0 ? undefined : AbortSignal.timeout(BRIEF_MILLISECONDS);
  const result = await priceAsync(contract, market, { ...options, workers: 0, signal, onProgress })
    .catch((error: unknown) => {
      if (error !== signal?.reason) throw error;
      return priceAsync(contract, market, { ...options, workers: settings.workers, onProgress });
    })
    .finally(() => bar.stop());
  const text = settings.json
    ? JSON.stringify(result, null, 2)
    : describeResult(result, options.confidence ?? 0.95, performance.now() - start);
  await writeOutput([`${text}\n`], settings.output);
  report([...cautions, ...result.warnings]);
}

export async function compareOne(flags: Givens, settings: Settings): Promise<void> {
  const {
    contract,
    market,
    options: { method, ...options },
    cautions,
  } = requestOf(flags, {}, settings);
  const rows = compare(
    contract,
    market,
    method === undefined ? undefined : [...new Set(['crude' as const, method])],
    options,
  );
  await writeOutput([`${settings.json ? JSON.stringify(rows, null, 2) : describeComparison(rows)}\n`], settings.output);
  report(cautions);
}

/** The error falls at least as the square root of the paths. */
function shareDone({ paths, relativeError, price }: Progress, options: PriceOptions): number {
  if (options.paths) return paths / options.paths;
  const { absoluteTolerance = 0, relativeTolerance = absoluteTolerance ? 0 : 1e-3, maxPaths = 1e7 } = options;
  const tolerance = Math.max(relativeTolerance, absoluteTolerance / Math.abs(price) || 0);
  return Math.max((tolerance / relativeError) ** 2 || 0, paths / maxPaths);
}

function report(warnings: Warning[]): void {
  for (const { message } of warnings) warn(message);
}

import { execFileSync } from 'node:child_process';
import { Worker } from 'node:worker_threads';
import { InputError, price, priceAsync } from 'girsanov';
import { afterEach, expect, it, vi } from 'vitest';
import { ASIAN, MARKET } from './support/reference.js';
import { customTwin } from './support/twin.js';

const LONG = { method: 'crude', paths: 1e10 };
const MEDIUM = { method: 'crude', paths: 400_000 };

afterEach(() => vi.restoreAllMocks());

it.each([
  ['a count of paths', { method: 'crude', paths: 100_001, seed: 5 }],
  ['a tolerance', { method: { drift: 'optimal', control: 'geometric' }, relativeTolerance: 2e-3 }],
  ['auto with greeks', { relativeTolerance: 1e-5, greeks: ['delta', 'vega'] }],
])('gives the bits of price for any number of workers, at %s', async (_, options) => {
  const results = await Promise.all([0, 1, 2, 5].map((workers) => priceAsync(ASIAN, MARKET, { ...options, workers })));
  for (const result of results) expect(result).toEqual(price(ASIAN, MARKET, options));
});

it('reports progress that ends with the result', async () => {
  const reports = [];
  const { paths, price, standardError, relativeError } = await priceAsync(ASIAN, MARKET, {
    ...MEDIUM,
    onProgress: (report) => reports.push(report),
  });
  expect(reports.length).toBeGreaterThan(5);
  expect(reports.every((report, k) => k === 0 || report.paths > reports[k - 1].paths)).toBe(true);
  expect(reports.at(-1)).toEqual({ paths, price, standardError, relativeError });
});

it.each([0, 2])('takes no more work after an abort, on %d workers', async (workers) => {
  const controller = new AbortController();
  const reason = new Error('Enough.');
  const onProgress = vi.fn(() => controller.abort(reason));
  await expect(priceAsync(ASIAN, MARKET, { ...LONG, workers, signal: controller.signal, onProgress })).rejects.toBe(
    reason,
  );
  expect(onProgress).toHaveBeenCalledTimes(1);
  await expect(priceAsync(ASIAN, MARKET, { signal: controller.signal })).rejects.toBe(reason);
  expect(await priceAsync(ASIAN, MARKET)).toEqual(price(ASIAN, MARKET));
});

it('yields to the event loop during a custom payoff', async () => {
  const contract = customTwin({ ...ASIAN, fixings: 12 }, MARKET);
  let ticks = 0;
  const timer = setInterval(() => ticks++);
  const result = await priceAsync(contract, MARKET, MEDIUM);
  clearInterval(timer);
  expect(ticks).toBeGreaterThan(1);
  expect(result).toEqual(price(contract, MARKET, MEDIUM));
});

it('rejects bad input, and an error in onProgress', async () => {
  await expect(priceAsync(ASIAN, MARKET, { workers: -1 })).rejects.toBeInstanceOf(InputError);
  await expect(priceAsync(ASIAN, MARKET, { ...LONG, onProgress: () => JSON.parse('{') })).rejects.toBeInstanceOf(
    SyntaxError,
  );
});

/** Stops the worker in place of posting it each task that `isFatal` picks by its number. */
function killWorkers(isFatal) {
  const post = Worker.prototype.postMessage;
  let tasks = 0;
  return vi.spyOn(Worker.prototype, 'postMessage').mockImplementation(function (message) {
    if (isFatal(tasks++)) this.terminate();
    else post.call(this, message);
  });
}

it("runs a dead worker's batches again", async () => {
  const post = killWorkers((task) => task === 9);
  expect(await priceAsync(ASIAN, MARKET, { ...MEDIUM, workers: 2 })).toEqual(price(ASIAN, MARKET, MEDIUM));
  expect(post.mock.calls.length).toBeGreaterThan(10);
});

it('fails clearly if every worker dies, and recovers', async () => {
  const post = killWorkers(() => true);
  await expect(priceAsync(ASIAN, MARKET, MEDIUM)).rejects.toThrow(/worker stopped/);
  post.mockRestore();
  expect(await priceAsync(ASIAN, MARKET)).toEqual(price(ASIAN, MARKET));
});

it('lets the process end, but not before the price is in', () => {
  const code = `import('girsanov').then((girsanov) => girsanov.priceAsync(${JSON.stringify(ASIAN)}, ${JSON.stringify(MARKET)})).then(({ price }) => console.log(price))`;
  expect(Number(execFileSync(process.execPath, ['--eval', code], { timeout: 60_000 }))).toBe(
    price(ASIAN, MARKET).price,
  );
});

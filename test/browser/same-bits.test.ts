import { cpSync } from 'node:fs';
import { compare, price } from 'girsanov';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { launchChromium, serveFolder } from '../support/browser.js';
import { scratchFolder } from '../support/cli.js';
import { ASIAN, fixture, MARKET, modelRows } from '../support/reference.js';

const { folder, save } = scratchFolder();
let browser: Browser;

beforeAll(async () => {
  cpSync('dist', folder, { recursive: true });
  save('index.html', '<script type="module" src="main.js"></script>');
  save('main.js', "import * as girsanov from './index.js'; globalThis.girsanov = girsanov;");
  browser = await launchChromium();
});

afterAll(() => browser?.close());

async function onPage(headers, work, argument) {
  const server = await serveFolder(folder, headers);
  const page = await browser.newPage();
  await page.goto(server.url);
  return page.evaluate(work, argument).finally(() => server.close());
}

it('gives the bits of Node, on the page and on workers', async () => {
  const rows = ['quadrature', 'published', 'random-quadrature'].flatMap(fixture);
  const greeks = ['delta', 'gamma', 'vega', 'rho'];
  const calls = [
    ...rows.map(({ contract, market }, seed) => [
      contract,
      market,
      { seed, relativeTolerance: 0.01, greeks: market.assets ? [] : greeks },
    ]),
    ...modelRows(/./)
      .filter((_, k) => k % 3 === 2)
      .map(([, { contract, market }]) => [contract, market, { relativeTolerance: 0.03 }]),
    ...compare(ASIAN, MARKET, undefined, { paths: 2 }).map(({ method }) => [
      ASIAN,
      MARKET,
      { method, paths: 20_000, seed: 2 ** 40 },
    ]),
  ];
  const results = await onPage(
    {},
    (all) =>
      Promise.all(
        all.map(async (call) => [
          girsanov.price(...call),
          await girsanov.priceAsync(call[0], call[1], { ...call[2], workers: 3 }),
        ]),
      ),
    calls,
  );
  expect(results).toEqual(calls.map((call) => [price(...call), price(...call)]));
});

it('fails clearly where blob workers are forbidden, and runs there from the worker file', async () => {
  const headers = { 'Content-Security-Policy': "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'" };
  const work = (call) =>
    Promise.all([
      girsanov.priceAsync(...call).catch(String),
      girsanov.priceAsync(...call, { workerUrl: '/worker.js' }),
    ]);
  expect(await onPage(headers, work, [ASIAN, MARKET])).toEqual([
    expect.stringContaining('workerUrl'),
    price(ASIAN, MARKET),
  ]);
});

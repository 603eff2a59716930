import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll } from 'vitest';

export const CLI = resolve('dist/cli.js');
export const ASIAN_FLAGS =
  '--kind asian --type call --strike 70 --expiry 1 --fixings 252 --spot 50 --rate 5% --volatility 25%';

/** A folder that is removed after the file's tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'girsanov-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return {
    folder,
    save(name, contents) {
      writeFileSync(join(folder, name), contents);
      return join(folder, name);
    },
  };
}

// Loading certificates would slow every start.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: '' };

export function girsanov(command, input = '') {
  const words = Array.isArray(command) ? command : command.split(' ');
  return spawnSync(process.execPath, [CLI, ...words], { input, env, encoding: 'utf8', maxBuffer: 2 ** 28 });
}

/** A European call, as a book's header and row, and its price by SciPy. */
export const CALL = {
  header: 'kind,type,strike,expiry,spot,rate,vol',
  row: 'european,call,102,0.75,100,0.04,0.25',
  price: 9.093535667996385,
};

/** Prices a book as JSON on the calling thread. */
export function priceBook(book, ...args) {
  const run = girsanov(['price', '-', '--json', '--workers', '0', ...args], book);
  return { ...run, rows: run.status < 2 ? JSON.parse(run.stdout) : [] };
}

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

export function girsanov(command, input = '') {
  const words = Array.isArray(command) ? command : command.split(' ');
  return spawnSync(process.execPath, [CLI, ...words], { input, encoding: 'utf8', maxBuffer: 2 ** 28 });
}

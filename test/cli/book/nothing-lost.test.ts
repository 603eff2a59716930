import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { CALL, CLI, girsanov, priceBook, scratchFolder } from '../../support/cli.js';

const { folder, save } = scratchFolder();
const noted = (...notes) => `${CALL.header},note\n${notes.map((note) => `${CALL.row},${note}\n`).join('')}`;
const drafts = () => readdirSync(folder).filter((name) => name.endsWith('.tmp'));

it.each([
  ['never closed', noted('a', '"big', 'b')],
  ['closed by the next one', noted('a', '"big', 'b', '"c"')],
  ['closed by an inch mark', noted('a', '"big', 'b', '12"')],
  ['far from the next one', noted('a', '"big', ...Array(40_000).fill('b'), '"c"')],
])('refuses a stray quote that is %s, at its line', (_, book) => {
  expect(priceBook(book)).toMatchObject({ status: 2, stderr: expect.stringMatching(/line 3 .*quote/) });
});

it('keeps a cell of several lines, and a quote inside a cell', () => {
  const { rows } = priceBook(noted('"one, two\nthree ""four"""', '5" pipe'));
  expect(rows).toMatchObject([
    { note: 'one, two\nthree "four"', line: 2 },
    { note: '5" pipe', line: 4 },
  ]);
});

it('makes one bad row of JSON that is nested too deep, or has a stray quote', () => {
  const good = '{"kind":"european","type":"call","strike":102,"expiry":0.75,"spot":100,"rate":0.04,"vol":0.25}';
  const deep = `{"id":7,"tags":${'['.repeat(6000)}${']'.repeat(6000)}}`;
  const { rows, status } = priceBook([good, deep, '{"id":"8}', good].join('\n'));
  const price = expect.closeTo(CALL.price, 9);
  expect(rows).toMatchObject([
    { price },
    { id: 7, error: { message: expect.stringMatching(/nested/) } },
    { error: { line: 3 } },
    { price },
  ]);
  expect(status).toBe(1);
});

it('keeps the price and the other greeks where one cannot be given', () => {
  const { rows, status } = priceBook(`${CALL.header},greeks\n${CALL.row},delta vanna\n`);
  expect(rows).toMatchObject([
    { price: expect.closeTo(CALL.price, 9), greeks: { delta: {} }, warnings: [{ code: 'greek-left-out' }] },
  ]);
  expect(status).toBe(0);
});

it.each(['-o /dev/stdout >>', '-o /dev/fd/3 3>>'])('appends with %s', (redirection) => {
  const log = save('log', 'earlier\n');
  const command = `"${process.execPath}" "${CLI}" price "${save('book.csv', noted('a'))}" ${redirection} "${log}"`;
  execFileSync('sh', ['-c', command], { stdio: 'pipe' });
  expect(readFileSync(log, 'utf8')).toMatch(/^earlier\nkind,.*\neuropean,/);
});

it('keeps a draft private, and finishes it with standard error closed', async () => {
  const output = save('private.csv', 'old');
  chmodSync(output, 0o640);
  const child = spawn(process.execPath, [CLI, 'price', '-', '--output', output]);
  child.stderr.destroy();
  child.stdin.write(noted('a'));
  await vi.waitUntil(() => drafts().length > 0, { timeout: 60_000 });
  expect(statSync(join(folder, drafts()[0])).mode & 0o777).toBe(0o600);
  child.stdin.end(`${CALL.row.replace('102', 'x')},b\n`.repeat(3));
  expect(await once(child, 'exit')).toEqual([1, null]);
  expect(readFileSync(output, 'utf8').trim().split('\n')).toHaveLength(5);
  expect([statSync(output).mode & 0o777, drafts()]).toEqual([0o640, []]);
});

it('leaves a read-only target as it is', () => {
  const output = save('locked.csv', 'old');
  chmodSync(output, 0o444);
  expect(girsanov(['price', '-', '-o', output], noted('a'))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/read-only/),
  });
  expect(readFileSync(output, 'utf8')).toBe('old');
});

it('spells out control characters in messages and JSON, and keeps them in the data', () => {
  const { stdout, stderr, rows } = priceBook(
    `${CALL.header},\x1b[2Jid\n${CALL.row.replace('102', '\x1b]0;x\x07')},\x9b1m\n`,
  );
  expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u);
  expect(rows[0]['\x1b[2Jid']).toBe('\x9b1m');
});

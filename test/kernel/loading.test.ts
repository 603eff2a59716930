import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { ASIAN, MARKET } from '../support/reference.js';

function priceAfter(setUp) {
  const code = `const { price } = await import('girsanov'); const { log } = console; ${setUp};
    try { log(price(...${JSON.stringify([ASIAN, MARKET])}).price) } catch (error) { log(error.message) }`;
  return spawnSync(process.execPath, ['--input-type=module', '--eval', code], { encoding: 'utf8' }).stdout;
}

it.each([
  [
    'no SIMD',
    'WebAssembly.validate = () => false; WebAssembly.Module = function () { throw new Error("opcode 0xfd") }',
  ],
  ['no WebAssembly', 'delete globalThis.WebAssembly'],
])('says plainly what an engine with %s lacks', (_, setUp) => {
  expect(priceAfter(setUp)).toMatch(/^girsanov needs WebAssembly with SIMD/);
});

it('loads where Buffer is an element of the page', () => {
  expect(priceAfter('globalThis.Buffer = { id: "Buffer" }')).toMatch(/^0\.0586/);
});

import erfc from '@stdlib/math-base-special-erfc';
import { it } from 'vitest';
import { withKernel } from '../../src/kernel/pool.js';
import { ERRORS, expectWithin } from '../support/agree.js';

const COUNT = 2 ** 23;
const draw = (seed, batch, count) => withKernel((kernel) => kernel.normals(seed, batch, count));
const normals = draw(0, 0, COUNT);

function expectMean(count, term, mean, variance) {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += term(i);
  expectWithin(sum / count, mean, ERRORS * Math.sqrt(variance / count));
}

/** Neither the values nor their squares are correlated. */
function expectIndependent(count, first, second) {
  expectMean(count, (i) => first(i) * second(i), 0, 1);
  expectMean(count, (i) => (first(i) ** 2 - 1) * (second(i) ** 2 - 1), 0, 4);
}

it.each([
  [1, 0, 1],
  [2, 1, 2],
  [3, 0, 15],
  [4, 3, 96],
  [6, 15, 10_170],
])('has the normal moment of order %i', (order, mean, variance) => {
  expectMean(COUNT, (i) => normals[i] ** order, mean, variance);
});

it.each([0.5, 1, 2, 3, 4, 4.5])('has both normal tails beyond %d', (level) => {
  const tail = erfc(level / Math.SQRT2) / 2;
  for (const side of [1, -1]) expectMean(COUNT, (i) => Number(side * normals[i] > level), tail, tail * (1 - tail));
});

// Lags 1 to 3 are across lanes, 4 is the other half of a Box–Muller pair, and 8 is a lane's next pair.
it.each([1, 2, 3, 4, 5, 8, 16])('has no dependence at lag %i', (lag) => {
  expectIndependent(
    2 ** 21,
    (i) => normals[i],
    (i) => normals[i + lag],
  );
});

it.each([
  ['the next batch', 0, 1],
  ['a batch above bit 32', 0, 2 ** 32],
  ['the next seed', 1, 0],
  ['a seed above bit 32', 2 ** 32, 0],
])('is independent of %s', (_, seed, batch) => {
  const other = draw(seed, batch, 2 ** 20);
  expectIndependent(
    other.length,
    (i) => normals[i],
    (i) => other[i],
  );
});

it('has sound first draws across batches, each of which starts the generator anew', () => {
  const firsts = Array.from({ length: 50_001 }, (_, batch) => draw(0, batch, 8)[0]);
  expectMean(50_000, (i) => firsts[i] ** 2, 1, 2);
  expectIndependent(
    50_000,
    (i) => firsts[i],
    (i) => firsts[i + 1],
  );
});

import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import fc from 'fast-check';
import {
  blend,
  createRandom,
  effectiveSampleSize,
  integrate,
  normalInterval,
  RunningMoments,
  studentInterval,
  tiltBernoulli,
  tiltExponential,
  tiltNormal,
} from 'girsanov/estimators';
import { describe, expect, it } from 'vitest';
import { expectAgrees, expectRelative, expectWithin, refusal } from '../support/agree.js';
import { between, check } from '../support/arbitraries.js';

const { E } = Math;
const exponential = ([u]) => Math.exp(u);
const identity = { value: ([u]) => u, mean: 1 / 2 };
const VARIANCE = (E * E - 1) / 2 - (E - 1) ** 2;

describe('integrate', () => {
  it.each([
    ['crude', {}, VARIANCE],
    ['antithetic', { antithetic: true }, VARIANCE + E - (E - 1) ** 2],
    ['a control', { controls: [identity] }, VARIANCE - 3 * (3 - E) ** 2],
  ])('has the mean and the variance of e^U: %s', (_, options, variance) => {
    const result = integrate(exponential, { ...options, paths: 100_000 });
    expectAgrees(result, E - 1);
    expectRelative(result.standardError ** 2 * result.paths, variance, 0.03);
  });

  it('gains from a second control', () => {
    const [one, two] = [[identity], [identity, { value: ([u]) => u * u, mean: 1 / 3 }]].map((controls) =>
      integrate(exponential, { controls, paths: 500_000 }),
    );
    expectAgrees(two, E - 1);
    expect(two.standardError).toBeLessThan(one.standardError / 5);
  });

  it.each(['pseudo', 'sobol', 'faure'])('meets a tolerance in 70 dimensions with %s points', (sampler) => {
    const product = (point) => point.reduce((total, u, i) => total * (1 + (u - 0.5) / (i + 1)), 1);
    const result = integrate(product, { dimension: 70, sampler, relativeTolerance: 3e-3 });
    expect(result.relativeError).toBeLessThanOrEqual(3e-3);
    expectAgrees(result, 1);
  });

  it("finds a normal tail with a drift, or with the user's own weight", () => {
    const tail = 9.865876450377e-10;
    const options = { distribution: 'normal', relativeTolerance: 0.02 };
    const drifted = integrate(([z]) => Number(z > 6), { ...options, drift: [6] });
    const weighted = integrate(([z]) => Number(z > 0), { ...options, likelihoodRatio: ([z]) => Math.exp(-6 * z - 18) });
    for (const result of [drifted, weighted]) {
      expect(result.converged).toBe(true);
      expectAgrees(result, tail);
    }
  });

  it('refuses a value that is not finite, and a drift on uniforms', () => {
    expect(refusal(() => integrate(() => Number.NaN)).field).toBe('f');
    expect(refusal(() => integrate(exponential, { drift: [1] })).field).toBe('options.drift');
  });
});

it('merges running moments as if they were one stream, however large the mean', () => {
  const list = fc.array(between(-5, 5), { minLength: 1, maxLength: 30 });
  check(fc.tuple(list, list), ([first, second]) => {
    const all = [...first, ...second];
    const mean = all.reduce((sum, value) => sum + value) / all.length;
    const [a, b] = [first, second].map((values) => RunningMoments.of(values.map((value) => value + 1e8)));
    expectWithin(a.merge(b).mean, mean + 1e8, 1e-6);
    expectWithin(a.variance, all.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (all.length - 1), 1e-5);
  });
});

it('has normal and Student intervals', () => {
  expectRelative(normalInterval(1, 2)[1], 1 + 2 * 1.959963984540054, 1e-14);
  for (const freedom of [1, 2, 5, 30, 400, 401, 1e5]) {
    for (const confidence of [0.5, 0.95, 0.9999]) {
      expectRelative(studentInterval(0, 1, freedom, confidence)[1], tQuantile((1 + confidence) / 2, freedom), 1e-7);
    }
  }
});

it.each([
  ['normal', tiltNormal(1, 2, 0.25), 1, 2, 0.375],
  ['exponential', tiltExponential(2, 1), 0.5, 1, Math.LN2],
  ['Bernoulli', tiltBernoulli(0.1, Math.log(9)), 0.1, 0.5, Math.log(1.8)],
])('tilts the %s law, and weights it back', (_, law, mean, tiltedMean, cumulant) => {
  const random = createRandom(3);
  const samples = Array.from({ length: 50_000 }, () => law.sample(random));
  const estimate = (values) => ({
    value: RunningMoments.of(values).mean,
    standardError: RunningMoments.of(values).standardError,
  });
  expectRelative(law.mean, tiltedMean, 1e-14);
  expectRelative(law.cumulant, cumulant, 1e-14);
  expectAgrees(estimate(samples), tiltedMean);
  expectAgrees(estimate(samples.map((x) => x * law.likelihoodRatio(x))), mean);
});

it('blends two estimators by the inverse of their variances', () => {
  const random = createRandom(4);
  const [first, second] = [1, 2].map((deviation) =>
    Array.from({ length: 20_000 }, () => 3 + deviation * random.normal()),
  );
  const result = blend(first, second);
  expectAgrees(result, 3);
  expectWithin(result.weight, 0.8, 0.015);
  expectRelative(result.standardError, Math.sqrt(0.8 / 20_000), 0.03);
});

it('has the effective sample size of weights of any scale', () => {
  expectRelative(effectiveSampleSize([1e-200, 1e-200, 2e-200]), 16 / 6, 1e-14);
  expect(refusal(() => effectiveSampleSize([1, -1])).field).toMatch(/^weights/);
});

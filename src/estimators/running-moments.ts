import { describe, InputError } from '../input/error.js';
import { confidence as confidenceSchema } from '../input/options.js';
import { finite, LIMITS, number, parse, wholeNumber } from '../input/schema.js';
import { normalCritical, studentCritical } from '../math/quantiles.js';

/** The mean and variance of a stream of numbers, by Welford's update, which does not cancel. */
export class RunningMoments {
  private size = 0;
  private average = 0;
  private squares = 0;

  static of(values: Iterable<number>): RunningMoments {
    const moments = new RunningMoments();
    for (const value of values) moments.add(value);
    return moments;
  }

  get count(): number {
    return this.size;
  }

  get mean(): number {
    if (this.size === 0) throw new InputError('count', 'must be at least 1 for a mean, but is 0.');
    return this.average;
  }

  /** The unbiased sample variance. It is Infinity until there are two values. */
  get variance(): number {
    return this.size > 1 ? this.squares / (this.size - 1) : Infinity;
  }

  get standardError(): number {
    return Math.sqrt(this.variance / this.size);
  }

  add(value: number): this {
    if (!Number.isFinite(value)) throw new InputError('value', `must be a finite number, but is ${describe(value)}.`);
    return this.absorb(1, value, 0);
  }

  /** Takes in another stream's values, as if they had been added here. */
  merge(other: RunningMoments): this {
    if (!(other instanceof RunningMoments))
      throw new InputError('other', `must be RunningMoments, but is ${describe(other)}.`);
    return other.size > 0 ? this.absorb(other.size, other.average, other.squares) : this;
  }

  /** Student's interval for the mean. */
  interval(confidence = 0.95): [number, number] {
    if (this.size < 2) return [-Infinity, Infinity];
    return studentInterval(this.mean, this.standardError, this.size - 1, confidence);
  }

  private absorb(count: number, mean: number, squares: number): this {
    const gap = mean - this.average;
    const share = count / (this.size + count);
    this.squares += squares + gap * share * gap * this.size;
    this.average += gap * share;
    this.size += count;
    return this;
  }
}

export function normalInterval(mean: number, standardError: number, confidence = 0.95): [number, number] {
  return around(mean, standardError, normalCritical(parse(confidenceSchema, confidence, 'confidence')));
}

export function studentInterval(
  mean: number,
  standardError: number,
  degreesOfFreedom: number,
  confidence = 0.95,
): [number, number] {
  const freedom = parse(wholeNumber(1, 1000 * LIMITS.paths), degreesOfFreedom, 'degreesOfFreedom');
  return around(mean, standardError, studentCritical(parse(confidenceSchema, confidence, 'confidence'), freedom));
}

function around(mean: number, standardError: number, critical: number): [number, number] {
  const centre = parse(finite, mean, 'mean');
  const half =
    critical *
    parse(
      number('a number from 0 up', (x) => x >= 0),
      standardError,
      'standardError',
    );
  return [centre - half, centre + half];
}

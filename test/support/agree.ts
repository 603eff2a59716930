import { InputError } from 'girsanov';
import { expect } from 'vitest';

/** Every statistical check allows this many standard errors, unless it says otherwise. */
export const ERRORS = 4.5;

export function expectWithin(actual, expected, allowed) {
  expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(allowed);
}

export function expectRelative(actual, expected, share) {
  expectWithin(actual, expected, share * Math.abs(expected));
}

/** `slack` is the reference's own error. */
export function expectAgrees(estimate, expected, slack = 0) {
  expectWithin(estimate.price ?? estimate.value, expected, ERRORS * estimate.standardError + slack);
}

/** In logarithms, for prices that underflow. An interval is at least 1.96 standard errors wide on each side. */
export function expectLogAgrees(result, logPrice) {
  expect(result.warnings).toEqual([]);
  expectWithin(Math.expm1(logPrice - result.logPrice), 0, (ERRORS / 1.96) * result.relativeError + 2e-9);
}

export function expectSame(first, second, slack = 0) {
  const error = Math.hypot(first.standardError, second.standardError);
  expectWithin(first.price ?? first.value, second.price ?? second.value, ERRORS * error + slack);
}

/** The `InputError` that a call throws. */
export function refusal(call) {
  try {
    call();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('The call was not refused.');
}

/** A row's greeks, which are a list for each name where there may be several assets. */
export function expectGreeks(result, { greeks = {}, greeksTolerance = {} }) {
  for (const [name, values] of Object.entries(greeks)) {
    [values].flat().forEach((value, asset) => {
      expectAgrees(
        (result.assetGreeks?.[asset] ?? result.greeks)[name],
        value,
        greeksTolerance[name] ?? 1e-7 * Math.abs(value),
      );
    });
  }
}

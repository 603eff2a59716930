// The checks that several kinds of contract share.

import * as v from 'valibot';
import { InputError } from '../../input/error.js';
import { aPrice, between, increasing, LIMITS, list, number, oneOf, wholeNumber } from '../../input/schema.js';
import { last } from '../../math/vector.js';
import type { Fixings, PathTerms } from '../../types/terms.js';

const expiry = between(0, LIMITS.years);
export const amount = between(0, LIMITS.amount);
export const signedAmount = between(-LIMITS.amount, LIMITS.amount);

/** The table of products has checked the kind already. */
export const contractEntries = <const Kind extends string>(kind: Kind) => ({ kind: v.literal(kind), expiry });

export const optionEntries = <const Kind extends string>(kind: Kind) => ({
  kind: v.literal(kind),
  type: oneOf(['call', 'put']),
  expiry,
  cashPayout: v.optional(amount),
});

const times = increasing(0);
const count = wholeNumber(1, LIMITS.fixings, ', or an array of times');
const countOrContinuous = wholeNumber(1, LIMITS.fixings, ", an array of times, or 'continuous'");
const continuous = v.literal('continuous');

export const discreteFixings = v.lazy(
  (value): v.GenericSchema<number | readonly number[]> => (Array.isArray(value) ? times : count),
);
export const anyFixings = v.lazy((value): v.GenericSchema<Fixings> => {
  if (value === 'continuous') return continuous;
  return Array.isArray(value) ? times : countOrContinuous;
});
export const pathEntries = { fixings: anyFixings, pastFixings: v.optional(list(aPrice, 0, LIMITS.fixings)) };

const floating = v.literal('floating');
const fixed = number(`a number from 0 to ${LIMITS.amount}, or 'floating'`, (x) => x >= 0 && x <= LIMITS.amount);
export const anyStrike = v.lazy((value) => (value === 'floating' ? floating : fixed));

export function checkFixings({ fixings, expiry, pastFixings = [] }: PathTerms & { expiry: number }): void {
  if (typeof fixings !== 'object') return;
  if (fixings.length + pastFixings.length === 0) {
    throw new InputError('contract.fixings', 'is empty, which is allowed only beside past fixings.');
  }
  checkEnd(fixings, expiry, 'contract.fixings');
}

export function checkEnd(times: readonly number[], expiry: number, field: string): void {
  const end = last(times);
  if (end > expiry) throw new InputError(field, `must end by the expiry, ${expiry}, but ends at ${end}.`);
}

export function checkStrike({ strike, cashPayout }: { strike: number | 'floating'; cashPayout?: number }): void {
  if (strike === 'floating' && cashPayout !== undefined) {
    throw new InputError('contract.cashPayout', "needs a fixed strike, but the strike is 'floating'.");
  }
}

/** For a contract that sees every asset at every fixing. */
export function checkPathValues({ fixings }: { fixings: number | readonly number[] }, assets: number): void {
  const values = assets * (typeof fixings === 'number' ? fixings : fixings.length);
  if (values > LIMITS.pathValues) {
    throw new InputError(
      'contract.fixings',
      `times the assets must be at most ${LIMITS.pathValues}, but is ${values}.`,
    );
  }
}

export function checkEndsAtExpiry({ fixings, expiry }: { fixings: number | readonly number[]; expiry: number }): void {
  if (typeof fixings === 'number' || last(fixings) === expiry) return;
  throw new InputError(
    'contract.fixings',
    `must end at the expiry, ${expiry}, but ${fixings.length > 0 ? `ends at ${last(fixings)}` : 'is empty'}.`,
  );
}

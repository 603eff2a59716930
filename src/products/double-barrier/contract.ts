import * as v from 'valibot';
import { InputError } from '../../input/error.js';
import { aPrice, oneOf, parse, record } from '../../input/schema.js';
import type { OptionTerms, PathTerms } from '../../types/terms.js';
import { amount, checkFixings, optionEntries, pathEntries } from '../common/terms.js';

export interface DoubleBarrierContract extends OptionTerms, PathTerms {
  kind: 'double-barrier';
  strike: number;
  /** To reach either level is a touch. */
  lower: number;
  upper: number;
  knock: 'in' | 'out';
  /** Paid at the touch by a knock-out, and at expiry by a knock-in that never touched. */
  rebate?: number;
}

const schema = record({
  ...optionEntries('double-barrier'),
  ...pathEntries,
  strike: amount,
  lower: aPrice,
  upper: aPrice,
  knock: oneOf(['in', 'out']),
  rebate: v.optional(amount),
});

export function checkDoubleBarrier(given: unknown): DoubleBarrierContract {
  const contract = parse(schema, given, 'contract');
  checkFixings(contract);
  const { lower, upper } = contract;
  if (upper <= lower)
    throw new InputError('contract.upper', `must be above the lower level, ${lower}, but is ${upper}.`);
  return contract;
}

import * as v from 'valibot';
import { aPrice, oneOf, parse, record } from '../../input/schema.js';
import type { OptionTerms, PathTerms } from '../../types/terms.js';
import { amount, checkFixings, optionEntries, pathEntries } from '../common/terms.js';

export interface BarrierContract extends OptionTerms, PathTerms {
  kind: 'barrier';
  strike: number;
  barrier: number;
  direction: 'up' | 'down';
  knock: 'in' | 'out';
  /** Paid at the touch by a knock-out, and at expiry by a knock-in that never touched. */
  rebate?: number;
}

const schema = record({
  ...optionEntries('barrier'),
  ...pathEntries,
  strike: amount,
  barrier: aPrice,
  direction: oneOf(['up', 'down']),
  knock: oneOf(['in', 'out']),
  rebate: v.optional(amount),
});

export function checkBarrier(given: unknown): BarrierContract {
  const contract = parse(schema, given, 'contract');
  checkFixings(contract);
  return contract;
}

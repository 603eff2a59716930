import * as v from 'valibot';
import { oneOf, parse, record } from '../../input/schema.js';
import type { Fixings, OptionType } from '../../types/terms.js';
import { amount, anyFixings, checkEnd, contractEntries } from '../common/terms.js';

export interface AmericanContract {
  kind: 'american';
  type: OptionType;
  strike: number;
  expiry: number;
  /** When the holder may exercise, besides at expiry. `'continuous'` by default. */
  exercise?: Fixings;
}

const schema = record({
  ...contractEntries('american'),
  type: oneOf(['call', 'put']),
  strike: amount,
  exercise: v.optional(anyFixings),
});

export function checkAmerican(given: unknown): AmericanContract {
  const contract = parse(schema, given, 'contract');
  if (typeof contract.exercise === 'object') checkEnd(contract.exercise, contract.expiry, 'contract.exercise');
  return contract;
}

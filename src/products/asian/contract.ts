import * as v from 'valibot';
import { InputError } from '../../input/error.js';
import { oneOf, parse, record } from '../../input/schema.js';
import type { OptionTerms, PathTerms } from '../../types/terms.js';
import { anyStrike, checkFixings, checkStrike, optionEntries, pathEntries } from '../common/terms.js';

export interface AsianContract extends OptionTerms, PathTerms {
  kind: 'asian';
  strike: number | 'floating';
  /** Arithmetic by default. */
  average?: 'arithmetic' | 'geometric';
}

const schema = record({
  ...optionEntries('asian'),
  ...pathEntries,
  strike: anyStrike,
  average: v.optional(oneOf(['arithmetic', 'geometric'])),
});

export function checkAsian(given: unknown): AsianContract {
  const contract = parse(schema, given, 'contract');
  if (contract.fixings === 'continuous' && contract.pastFixings?.length) {
    throw new InputError('contract.pastFixings', 'cannot be given for a continuous average.');
  }
  checkFixings(contract);
  checkStrike(contract);
  return contract;
}

import { parse, record } from '../../input/schema.js';
import type { OptionTerms } from '../../types/terms.js';
import { amount, optionEntries } from '../common/terms.js';

export interface EuropeanContract extends OptionTerms {
  kind: 'european';
  strike: number;
}

const schema = record({ ...optionEntries('european'), strike: amount });

export function checkEuropean(given: unknown): EuropeanContract {
  return parse(schema, given, 'contract');
}

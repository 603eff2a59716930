import { parse, record } from '../../input/schema.js';
import type { OptionTerms, PathTerms } from '../../types/terms.js';
import { anyStrike, checkFixings, checkStrike, optionEntries, pathEntries } from '../common/terms.js';

export interface LookbackContract extends OptionTerms, PathTerms {
  kind: 'lookback';
  strike: number | 'floating';
}

const schema = record({ ...optionEntries('lookback'), ...pathEntries, strike: anyStrike });

export function checkLookback(given: unknown): LookbackContract {
  const contract = parse(schema, given, 'contract');
  checkFixings(contract);
  checkStrike(contract);
  return contract;
}

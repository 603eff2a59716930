import { aFunction, parse, record } from '../../input/schema.js';
import { checkFixings, contractEntries, discreteFixings } from '../common/terms.js';

export interface CustomContract {
  kind: 'custom';
  expiry: number;
  fixings: number | readonly number[];
  /** The undiscounted payoff, given each asset's prices at the fixings. The arrays are reused. */
  payoff: (...paths: Float64Array[]) => number;
}

const schema = record({
  ...contractEntries('custom'),
  fixings: discreteFixings,
  payoff: aFunction<CustomContract['payoff']>(),
});

export function checkCustom(given: unknown): CustomContract {
  const contract = parse(schema, given, 'contract');
  checkFixings(contract);
  return contract;
}

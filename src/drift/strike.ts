import type { Trade } from '../contracts/trade.js';
import { InputError } from '../input/error.js';
import { log } from '../math/portable.js';
import { blackScholesLaw } from '../model/black-scholes.js';

/** Li's shift (2021, §2.3 and §3.3): the first step's median lands on the strike, and no other step moves. */
export function strikeShifts({ contract, quotes, product }: Trade, field: string): Float64Array {
  if ((contract.kind !== 'european' && contract.kind !== 'asian') || contract.strike === 'floating') {
    throw new InputError(
      field,
      'does not fit: the shift to the strike is for Europeans and Asians with a fixed strike.',
    );
  }
  const { mean, deviations } = blackScholesLaw(quotes, product.times);
  const shifts = new Float64Array(mean.length);
  const gap = log(contract.strike) - mean[0];
  // An option that is already in the money there needs no shift.
  const isOutOfMoney = contract.strike > 0 && gap > 0 === (contract.type === 'call');
  if (isOutOfMoney && deviations[0] > 0) shifts[0] = gap / deviations[0];
  return shifts;
}

import * as v from 'valibot';
import type { Contract, CustomContract, Fixings } from '../types.js';
import { InputError } from './error.js';
import {
  aFunction,
  aPrice,
  between,
  increasing,
  isRecord,
  LIMITS,
  list,
  number,
  oneOf,
  parse,
  record,
  rule,
  wholeNumber,
} from './schema.js';

const kind = oneOf(['european', 'asian', 'barrier', 'lookback', 'basket', 'custom']);
const expiry = between(0, LIMITS.years);
const amount = between(0, LIMITS.amount);
const signedAmount = between(-LIMITS.amount, LIMITS.amount);
const option = { kind, type: oneOf(['call', 'put']), expiry, cashPayout: v.optional(amount) };

const times = increasing(0);
const count = wholeNumber(1, LIMITS.fixings, ", an array of times, or 'continuous'");
const customCount = wholeNumber(1, LIMITS.fixings, ', or an array of times');
const continuous = v.literal('continuous');
const path = {
  fixings: v.lazy((value): v.GenericSchema<Fixings> => {
    if (value === 'continuous') return continuous;
    return Array.isArray(value) ? times : count;
  }),
  pastFixings: v.optional(list(aPrice, 0, LIMITS.fixings)),
};

const floating = v.literal('floating');
const fixed = number(`a number from 0 to ${LIMITS.amount}, or 'floating'`, (x) => x >= 0 && x <= LIMITS.amount);
const strike = v.lazy((value) => (value === 'floating' ? floating : fixed));

const SCHEMAS: Record<Contract['kind'], v.GenericSchema> = {
  european: record({ ...option, strike: amount }),
  asian: record({ ...option, ...path, strike, average: v.optional(oneOf(['arithmetic', 'geometric'])) }),
  barrier: record({
    ...option,
    ...path,
    strike: amount,
    barrier: aPrice,
    direction: oneOf(['up', 'down']),
    knock: oneOf(['in', 'out']),
    rebate: v.optional(amount),
  }),
  lookback: record({ ...option, ...path, strike }),
  basket: record({
    ...option,
    strike: signedAmount,
    of: oneOf(['sum', 'max', 'min']),
    weights: v.optional(list(signedAmount, 1, LIMITS.assets)),
  }),
  custom: record({
    kind,
    expiry,
    fixings: v.lazy((value) => (Array.isArray(value) ? times : customCount)),
    payoff: aFunction<CustomContract['payoff']>(),
  }),
};

export function checkContract(input: unknown): Contract {
  const given = parse(rule<Record<string, unknown>>('an object', isRecord), input, 'contract');
  const contract = parse(SCHEMAS[parse(kind, given.kind, 'contract.kind')], given, 'contract') as Contract;
  if ('fixings' in contract) checkFixings(contract);
  if (contract.kind !== 'custom' && contract.strike === 'floating' && contract.cashPayout !== undefined) {
    throw new InputError('contract.cashPayout', "needs a fixed strike, but the strike is 'floating'.");
  }
  return contract;
}

function checkFixings(contract: Extract<Contract, { fixings: unknown }>): void {
  const { fixings } = contract;
  const past = contract.kind === 'custom' ? [] : (contract.pastFixings ?? []);
  if (fixings === 'continuous' && contract.kind === 'asian' && past.length > 0) {
    throw new InputError('contract.pastFixings', 'cannot be given for a continuous average.');
  }
  if (typeof fixings !== 'object') return;
  if (fixings.length + past.length === 0) {
    throw new InputError('contract.fixings', 'is empty, which is allowed only beside past fixings.');
  }
  const last = fixings[fixings.length - 1];
  if (last > contract.expiry) {
    throw new InputError('contract.fixings', `must end by the expiry, ${contract.expiry}, but ends at ${last}.`);
  }
}

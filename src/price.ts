import { checkTrade } from './contracts/trade.js';
import { checkOptions } from './input/options.js';
import { prepare, resultOf } from './job.js';
import { runPlan } from './run/driver.js';
import type { Contract, Market, PriceOptions, PriceResult } from './types.js';

/** Prices an option, with an error bar. It throws an `InputError` for bad input. */
export function price(contract: Contract, market: Market, options: PriceOptions = {}): PriceResult {
  const job = prepare(checkTrade(contract, market), checkOptions(options));
  return 'plan' in job ? resultOf(job, runPlan(job.plan, job.goal)) : job;
}

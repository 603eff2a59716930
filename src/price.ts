import { checkOptions } from './input/options.js';
import { prepare, resultOf } from './plan/job.js';
import { checkTrade } from './plan/trade.js';
import type { Contract } from './products/contracts.js';
import { runPlan } from './run/driver.js';
import type { Market } from './types/market.js';
import type { PriceOptions } from './types/options.js';
import type { PriceResult } from './types/results.js';

/** Prices an option, with an error bar. It throws an `InputError` for bad input. */
export function price(contract: Contract, market: Market, options: PriceOptions = {}): PriceResult {
  const job = prepare(checkTrade(contract, market), checkOptions(options));
  return 'plan' in job ? resultOf(job, runPlan(job.plan, job.goal)) : job;
}

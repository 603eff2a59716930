import { type Goal, goalOf } from '../input/options.js';
import { type Outcome, runPlan } from '../run/driver.js';
import type { Plan } from '../run/plan.js';
import type { Method, PriceOptions } from '../types/options.js';
import type { PriceResult } from '../types/results.js';
import { automaticChoice, namedChoice } from './choose.js';
import { exactResult } from './exact.js';
import { greekFields } from './greek-fields.js';
import { makePlan } from './plan.js';
import type { Trade } from './trade.js';

/** A price that has yet to be simulated. */
export interface Job {
  plan: Plan;
  goal: Goal;
  method: Method;
  assets: number;
}

/** The result itself where no path is needed, or else the job that will give it. */
export function prepare(trade: Trade, options: PriceOptions): PriceResult | Job {
  const { method = 'auto', greeks = [] } = options;
  const goal = goalOf(options);
  const certain = trade.product.certain();
  const exact = method === 'auto' ? (certain ?? trade.shortcuts.formula?.()) : undefined;
  if (exact) return exactResult(trade, exact, 'closed-form', greeks, priceNow);
  const choice =
    method === 'auto'
      ? automaticChoice(trade)
      : namedChoice(trade, method === 'crude' ? {} : method, certain !== undefined);
  // A certain payoff is planned too, so that a method which does not fit is refused all the same.
  const plan = makePlan(trade, choice, certain ? [] : greeks, goal.seed);
  if (certain) return exactResult(trade, certain, choice.method, greeks, priceNow);
  return { plan, goal, method: choice.method, assets: trade.quotes.assets.length };
}

/** Prices on the calling thread. */
export function priceNow(trade: Trade, options: PriceOptions): PriceResult {
  const job = prepare(trade, options);
  return 'plan' in job ? resultOf(job, runPlan(job.plan, job.goal)) : job;
}

export function resultOf({ method, assets }: Job, outcome: Outcome): PriceResult {
  const { value, standardError, interval, relativeError, logSize, paths, greeks, warnings } = outcome;
  return {
    price: value,
    standardError,
    interval,
    relativeError,
    logPrice: logSize,
    paths,
    converged: warnings.length === 0,
    method,
    ...greekFields(greeks, assets),
    warnings,
  };
}

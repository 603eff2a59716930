import { type Goal, goalOf } from '../input/options.js';
import type { Dual } from '../math/dual.js';
import { checkGreeks } from '../methods/greeks/differences.js';
import type { Outcome } from '../run/driver.js';
import type { Plan } from '../run/plan.js';
import type { Greek, Method, PriceOptions } from '../types/options.js';
import type { PriceResult } from '../types/results.js';
import { automaticChoice, namedChoice } from './choose.js';
import { makePlan } from './plan.js';
import type { Trade } from './trade.js';

/** A price that has yet to be simulated. */
export interface Job {
  plan: Plan;
  goal: Goal;
  method: Method;
}

/** The result itself where no path is needed, or else the job that will give it. */
export function prepare(trade: Trade, options: PriceOptions): PriceResult | Job {
  const { method = 'auto', greeks = [] } = options;
  const goal = goalOf(options);
  checkGreeks(greeks, trade.quotes);
  const certain = trade.product.certain();
  const exact = method === 'auto' ? (certain ?? trade.shortcuts.formula?.()) : undefined;
  if (exact) return exactResult(exact, 'closed-form', greeks);
  const choice =
    method === 'auto'
      ? automaticChoice(trade)
      : namedChoice(trade, method === 'crude' ? {} : method, certain !== undefined);
  // A certain payoff is planned too, so that a method which does not fit is refused all the same.
  const plan = makePlan(trade, choice, certain ? [] : greeks, goal.seed);
  return certain ? exactResult(certain, choice.method, greeks) : { plan, goal, method: choice.method };
}

export function resultOf({ plan, method }: Job, outcome: Outcome): PriceResult {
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
    ...(plan.greeks.length > 0 && { greeks }),
    warnings,
  };
}

function exactResult(value: Dual, method: PriceResult['method'], wanted: readonly Greek[]): PriceResult {
  const exact = value.toResult();
  const greeks = wanted.map((name) => [
    name,
    { value: exact[name], standardError: 0, interval: [exact[name], exact[name]] },
  ]);
  return {
    price: exact.price,
    standardError: 0,
    interval: [exact.price, exact.price],
    relativeError: 0,
    logPrice: exact.logPrice,
    paths: 0,
    converged: true,
    method,
    ...(wanted.length > 0 && { greeks: Object.fromEntries(greeks) }),
    warnings: [],
  };
}

import { InputError, refuseMethod } from '../input/error.js';
import { type Goal, goalOf } from '../input/options.js';
import { finish, type Steps } from '../math/steps.js';
import { type Outcome, runPlan } from '../run/driver.js';
import type { Plan } from '../run/plan.js';
import type { Greek, Method, PriceOptions } from '../types/options.js';
import type { PriceResult } from '../types/results.js';
import { automaticChoice, checkQuadrature, namedChoice } from './choose.js';
import { exactResult } from './exact.js';
import { greekFields } from './greek-fields.js';
import { makePlan } from './plan.js';
import { simulationBudget, solve } from './solve.js';
import type { Trade } from './trade.js';

/** A relative error that paths seldom reach. */
const BEYOND_SIMULATION = 1e-5;

/** A price that has yet to be simulated. */
export interface Job {
  plan: Plan;
  goal: Goal;
  method: Method;
  assets: number;
}

/** The result itself where no path is needed, or else the job that will give it. */
export function* prepare(trade: Trade, options: PriceOptions): Steps<PriceResult | Job> {
  const { method = 'auto', greeks = [] } = options;
  const goal = goalOf(options);
  const certain = trade.product.certain();
  if (method === 'auto') {
    const exact = certain ?? trade.shortcuts.formula?.();
    if (exact) return exactResult(trade, exact, 'closed-form', greeks, priceNow);
    if (!trade.product.plain) return yield* byQuadrature(trade, goal, greeks);
    const solved =
      goal.paths === undefined ? yield* solve(trade, goal, greeks, simulationBudget(trade, goal)) : undefined;
    // Simulation may still beat a grid that fell far short.
    if (solved && (solved.converged || solved.relativeError < BEYOND_SIMULATION)) return solved;
  } else if (method !== 'crude' && method.quadrature) {
    checkQuadrature(trade, method);
    return certain ? exactResult(trade, certain, method, greeks, priceNow) : yield* byQuadrature(trade, goal, greeks);
  }
  const choice =
    method === 'auto'
      ? automaticChoice(trade)
      : namedChoice(trade, method === 'crude' ? {} : method, certain !== undefined);
  // A certain payoff is planned too, so that a method which does not fit is refused all the same.
  const plan = yield* makePlan(trade, choice, certain ? [] : greeks, goal.seed);
  if (certain) return exactResult(trade, certain, choice.method, greeks, priceNow);
  return { plan, goal, method: choice.method, assets: trade.quotes.assets.length };
}

function* byQuadrature(trade: Trade, goal: Goal, greeks: readonly Greek[]): Steps<PriceResult> {
  if (trade.solvers.length === 0)
    throw new InputError('market', 'must have flat or curved quotes for early exercise, not a model or a surface.');
  return (
    (yield* solve(trade, goal, greeks)) ??
    refuseMethod("no grid can hold so little variance, or so far a tail. Try 'auto'")
  );
}

/** Prices on the calling thread. */
export function priceNow(trade: Trade, options: PriceOptions): PriceResult {
  const job = finish(prepare(trade, options));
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

import type { Formulation, Region } from '../contracts/product.js';
import type { Trade } from '../contracts/trade.js';
import { measureOf } from '../drift/mixture.js';
import { refuseMethod } from '../input/error.js';
import { ALWAYS, type Call } from '../kernel/program.js';
import type { Quotes } from '../market/quotes.js';
import { norm } from '../math/vector.js';
import { centrePath } from '../model/law.js';
import type { Greek, Method } from '../types.js';
import { alone, assemble, type Plan, type Valuation } from './assemble.js';
import { controlOf } from './control.js';
import { depthOf, planGreeks } from './greeks.js';
import { doubtDrift, mixtureOf, SEARCH_GAVE_UP } from './measure.js';
import { samplingOf } from './sampling.js';

/** A method, and the form of the payoff that it simulates. */
export interface Choice {
  method: Method;
  formulation: Formulation;
}

export function makePlan(trade: Trade, { method, formulation }: Choice, greeks: readonly Greek[], seed: number): Plan {
  const { product, quotes } = trade;
  const problem = formulation(quotes);
  let found: Region[] | undefined;
  const regions = (): Region[] => {
    found ??= problem.regions(seed).sort((a, b) => (a.logMass > b.logMass ? -1 : Number(a.logMass < b.logMass)));
    return found;
  };
  // A custom payoff's regions cost a search, which only the optimal drift and strata ask for.
  const knownRegions = (): Region[] => (problem.hosts ? (found ?? []) : regions());

  const mixture = mixtureOf(method, trade, problem, regions, seed);
  const drifted = mixture.length > 0 ? measureOf(mixture) : undefined;
  const drift = drifted?.drift;
  const leading = (): Float64Array => {
    const guide = drift ?? (problem.hosts && method.strata ? regions()[0]?.shifts : undefined);
    return guide && norm(guide) > 0 ? guide : problem.gradient();
  };

  const markets: Quotes[] = [];
  const valueOn = (market: Quotes, turn: number): Valuation => {
    markets.push(market);
    const { law, legs } = market === quotes ? problem : formulation(market);
    return { law, legs: legs(centrePath(law, drift)), turn };
  };
  const base = valueOn(quotes, ALWAYS);
  const control = method.control && controlOf(method.control, trade);
  const differences =
    greeks.length > 0 ? planGreeks(greeks, trade, problem, depthOf(trade, knownRegions()), base, valueOn) : [];
  const outputs = [
    { parts: new Map([[base, 1]]), turn: ALWAYS },
    ...(control ? [alone(problem.law, [control.leg(problem.law, centrePath(problem.law, drift))])] : []),
    ...differences.map(({ output }) => output),
  ];

  const measure = drifted?.measure ?? twistOf(method, trade, markets);
  const plan = assemble(problem, samplingOf(method, problem, leading, mixture.length), measure, outputs, seed);
  plan.controlMean = control?.mean(problem.law);
  plan.greeks = differences.map(({ error }) => error);
  plan.bias += product.gridBias ?? 0;
  if (method.drift === 'optimal') plan.advice = 'Try more paths, and check that the contract can pay at all.';
  if (method.drift === 'optimal' && regions().some(({ hasOthers }) => hasOthers)) plan.doubts = () => [SEARCH_GAVE_UP];
  if (method.drift !== 'optimal' && drift) plan.doubts = doubtDrift(drift, problem, knownRegions());
  return plan;
}

function twistOf({ drift, conditioning }: Method, { product }: Trade, markets: Quotes[]): Call | undefined {
  if (drift !== 'two-twist') return undefined;
  return (
    product.twoTwist?.(conditioning === 'crossing', markets) ??
    refuseMethod('the two-twist drift is for knock-ins with discrete fixings')
  );
}

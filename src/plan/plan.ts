import { type Call, Turn } from '../generated/interface.js';
import { refuseNamed } from '../input/named-methods.js';
import type { Quotes } from '../market/quotes.js';
import { norm } from '../math/vector.js';
import { measureOf } from '../methods/drift/mixture.js';
import { payingRegions } from '../methods/drift/search.js';
import { depthOf, planGreeks } from '../methods/greeks/differences.js';
import { type Formulation, gradientOf, type Region } from '../methods/problem.js';
import { alone, assemble, type Valuation } from '../methods/sampling/assemble.js';
import { samplingOf } from '../methods/sampling/sampling.js';
import type { Plan } from '../run/plan.js';
import type { Greek, Method } from '../types/options.js';
import { controlOf } from './control.js';
import { doubtDrift, mixtureOf, SEARCH_GAVE_UP } from './measure.js';
import type { Trade } from './trade.js';

/** A method, and the form of the payoff that it simulates. */
export interface Choice {
  method: Method;
  formulation: Formulation;
}

export function makePlan(trade: Trade, { method, formulation }: Choice, greeks: readonly Greek[], seed: number): Plan {
  const { product, quotes, plain } = trade;
  const problem = formulation(quotes);
  let found: Region[] | undefined;
  const regions = (): Region[] => {
    found ??= [...payingRegions(problem, seed)].sort((a, b) =>
      a.logMass > b.logMass ? -1 : Number(a.logMass < b.logMass),
    );
    return found;
  };
  // Only the optimal drift and strata pay for a search.
  const knownRegions = (): Region[] => (problem.regions ? regions() : (found ?? []));

  const mixture = mixtureOf(method, trade, problem, regions, seed);
  const drifted = mixture.length > 0 ? measureOf(mixture) : undefined;
  const drift = drifted?.drift;
  const leading = (): Float64Array => {
    const guide = drift ?? (!problem.regions && method.strata ? regions()[0]?.shifts : undefined);
    return guide && norm(guide) > 0 ? guide : gradientOf(problem);
  };

  const markets: Quotes[] = [];
  const valueOn = (market: Quotes, turn: number): Valuation => {
    markets.push(market);
    const { model, legs, centre } = market === quotes ? problem : formulation(market);
    return { model, legs: legs(centre(drift)), turn };
  };
  const base = valueOn(quotes, Turn.Always);
  const control = method.control && controlOf(method.control, trade);
  const depth = (): number => depthOf(product, knownRegions(), () => plain(quotes).regions?.() ?? []);
  const differences = greeks.length > 0 ? planGreeks(greeks, trade, problem, depth(), base, valueOn) : [];
  const outputs = [
    { parts: new Map([[base, 1]]), turn: Turn.Always },
    ...(control ? [alone(problem, [control.leg(problem.centre(drift))])] : []),
    ...differences.map(({ output }) => output),
  ];

  const measure = drifted?.measure ?? ownMeasure(method, trade, markets);
  const plan = assemble(problem, samplingOf(method, problem, leading, mixture.length), measure, outputs, seed);
  plan.controlMean = control?.mean(problem.law);
  plan.greeks = differences.map(({ error }) => error);
  plan.bias += product.gridBias ?? 0;
  if (method.drift === 'optimal') plan.advice = 'Try more paths, and check that the contract can pay at all.';
  if (method.drift === 'optimal' && regions().some(({ hasOthers }) => hasOthers))
    plan.doubts = [{ warning: SEARCH_GAVE_UP, belowPaths: Infinity }];
  if (method.drift !== 'optimal' && drift) plan.doubts = doubtDrift(drift, problem, knownRegions());
  return plan;
}

function ownMeasure(method: Method, { shortcuts }: Trade, markets: Quotes[]): Call<'Measure'> | undefined {
  const { drift } = method;
  return drift === 'two-twist' ? (shortcuts.measures?.[drift]?.(method, markets) ?? refuseNamed(drift)) : undefined;
}

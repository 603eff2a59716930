import type { Call } from '../generated/interface.js';
import { refuseNamed } from '../input/named-methods.js';
import type { Quotes } from '../market/quotes.js';
import { once } from '../math/once.js';
import type { Steps } from '../math/steps.js';
import { norm } from '../math/vector.js';
import { measureOf } from '../methods/drift/measure.js';
import { searchRegions } from '../methods/drift/search.js';
import { bumpsOf } from '../methods/greeks/bumps.js';
import { depthOf } from '../methods/greeks/depth.js';
import { planGreeks, type Valuer } from '../methods/greeks/differences.js';
import { narrowed } from '../methods/greeks/ladder.js';
import { type Formulation, gradientOf } from '../methods/problem.js';
import { assemble } from '../methods/sampling/assemble.js';
import { alone, type Combination, EVERY_PATH } from '../methods/sampling/combination.js';
import { PSEUDO_RANDOM, samplingOf } from '../methods/sampling/sampling.js';
import type { Plan } from '../run/plan.js';
import type { Greek, Method } from '../types/options.js';
import { controlOf } from './control.js';
import { doubtsOf } from './doubts.js';
import { mixtureOf } from './measure.js';
import type { Trade } from './trade.js';

/** A method, and the form of the payoff that it simulates. */
export interface Choice {
  method: Method;
  formulation: Formulation;
}

export function* makePlan(
  trade: Trade,
  { method, formulation }: Choice,
  greeks: readonly Greek[],
  seed: number,
): Steps<Plan> {
  const { product, quotes, plain } = trade;
  const problem = formulation(quotes);
  // Only the optimal drift and strata pay for a search.
  const isSearched = !problem.regions && (method.drift === 'optimal' || method.strata !== undefined);
  const searched = isSearched ? yield* searchRegions(problem, seed) : [];
  const regions = once(() =>
    (problem.regions?.() ?? searched).toSorted((a, b) => (a.logMass > b.logMass ? -1 : Number(a.logMass < b.logMass))),
  );

  const mixture = mixtureOf(method, trade, problem, regions, seed);
  const drifted = mixture.length > 0 ? measureOf(mixture, problem.isNormal) : undefined;
  const drift = drifted?.drift;
  const leading = (): Float64Array => {
    const guide = drift ?? mixture[0]?.shifts ?? (isSearched ? regions()[0]?.shifts : undefined);
    return guide && norm(guide) > 0 ? guide : gradientOf(problem);
  };

  const valueOn: Valuer = (market, share) => {
    const { model, legs, centre } = market === quotes ? problem : formulation(market);
    return { model, legs: legs(centre(drift)), share };
  };
  const base = valueOn(quotes, EVERY_PATH);
  const control = method.control && controlOf(method.control, trade);
  const outputs: Combination[] = [
    { parts: [[base, 1]], share: EVERY_PATH },
    ...(control ? [alone(problem, [control.leg(problem.centre(drift))])] : []),
  ];

  const depth = (): number => depthOf(product, regions(), () => plain(quotes).regions?.() ?? []);
  const pilotOf = (tried: Combination[]): Plan => assemble(problem, PSEUDO_RANDOM, drifted?.measure, tried, seed);
  const bumps = greeks.length > 0 ? bumpsOf(greeks, product, quotes, problem.isNormal, depth()) : [];
  const markets = [quotes];
  const planned = planGreeks(
    bumps.map((bump) => narrowed(bump, problem, valueOn, pilotOf)),
    problem.regularity,
    base,
    (market, share) => {
      markets.push(market);
      return valueOn(market, share);
    },
  );

  const measure = drifted?.measure ?? ownMeasure(method, trade, markets);
  const sampling = samplingOf(method, problem, leading, mixture.length);
  const plan = assemble(problem, sampling, measure, [...outputs, ...planned.outputs], seed);
  plan.controlMean = control?.mean(problem.law);
  plan.greeks = planned.differences.map((greek) => ({ ...greek, output: outputs.length + greek.output }));
  plan.schedule.fewestPaths = planned.fewestPaths;
  plan.known = problem.known;
  plan.gridBias = product.gridBias ?? 0;
  if (method.drift === 'optimal') plan.advice = 'Try more paths, and check that the contract can pay at all.';
  plan.doubts = doubtsOf(method, trade, problem, mixture, regions);
  return plan;
}

function ownMeasure(method: Method, { shortcuts }: Trade, markets: Quotes[]): Call<'Measure'> | undefined {
  const { drift } = method;
  return drift === 'two-twist' ? (shortcuts.measures?.[drift]?.(method, markets) ?? refuseNamed(drift)) : undefined;
}

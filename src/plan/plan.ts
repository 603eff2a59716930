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
import type { Problem } from '../methods/problem.js';
import { type Formulation, gradientOf } from '../methods/problem.js';
import { assemble } from '../methods/sampling/assemble.js';
import type { Share, Valuation } from '../methods/sampling/combination.js';
import { type Combination, EVERY_PATH } from '../methods/sampling/combination.js';
import { PSEUDO_RANDOM, samplingOf } from '../methods/sampling/sampling.js';
import type { Control } from '../products/common/product.js';
import type { Plan } from '../run/plan.js';
import type { AnyGreek, Method } from '../types/options.js';
import { controlOf } from './control.js';
import { doubtsOf, doubtTail } from './doubts.js';
import { firstHalvings, gapOutputs, gapShare, marginOf, otherHalvings, roomFor } from './grid-check.js';
import { mixtureOf } from './measure.js';
import type { Trade } from './trade.js';

/** A method, and the form of the payoff that it simulates. */
export interface Choice {
  method: Method;
  formulation: Formulation;
}

/** `halvings` is given where a run has found the first time grid too coarse. */
export function* makePlan(
  trade: Trade,
  { method, formulation }: Choice,
  greeks: readonly AnyGreek[],
  seed: number,
  halvings?: number,
): Steps<Plan> {
  const { product, plain } = trade;
  const coarsest = formulation(trade.quotes);
  const quotes = coarsest.grid
    ? { ...trade.quotes, halvings: halvings ?? firstHalvings(coarsest.grid, method) }
    : trade.quotes;
  const problem = quotes.halvings ? formulation(quotes) : coarsest;
  // Only the optimal drift and strata pay for a search.
  const isSearched = !problem.regions && (method.drift === 'optimal' || method.strata !== undefined);
  const searched = isSearched ? yield* searchRegions(coarsest, seed) : [];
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

  const valueOn: Valuer = (market, share) =>
    valuationOf(market === quotes ? problem : formulation(market), drift, share);
  const base = valueOn(quotes, EVERY_PATH);
  const control = method.control && controlOf(method.control, trade);
  const valuations = [base, ...(control ? [controlValuation(control, problem, drift, EVERY_PATH)] : [])];
  const others = problem.grid
    ? otherHalvings(problem.grid).map((own) => (own > 0 ? formulation({ ...quotes, halvings: own }) : coarsest))
    : [];
  const room = roomFor(problem, others);
  const pilotOf = (tried: Combination[]): Plan => assemble(room, PSEUDO_RANDOM, drifted?.measure, tried, seed);
  const outputs = valuations.map((valuation): Combination => ({ parts: [[valuation, 1]], share: EVERY_PATH }));
  const gaps = others.map((other) => {
    const margin = marginOf(problem, other);
    const on = (share: Share): Combination[] =>
      gapOutputs(valuations, [
        valuationOf(other, drift, share),
        ...(control ? [controlValuation(control, other, drift, share)] : []),
      ]);
    const isPlain = (method.sampler ?? 'pseudo') === 'pseudo' && !control && !method.strata && !method.antithetic;
    const own = on(isPlain ? gapShare(pilotOf([outputs[0], ...on(EVERY_PATH)]), margin) : EVERY_PATH);
    return { output: outputs.push(...own) - own.length, margin };
  });

  const depth = (): number => depthOf(product, regions(), () => plain(quotes).regions?.() ?? []);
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
  const sampling = samplingOf(method, room, leading, mixture.length);
  const plan = assemble(room, sampling, measure, [...outputs, ...planned.outputs], seed);
  plan.controlMean = control?.mean(problem);
  plan.grid = problem.grid && { ...problem.grid, gaps };
  plan.greeks = planned.differences.map((greek) => ({ ...greek, output: outputs.length + greek.output }));
  plan.schedule.fewestPaths = planned.fewestPaths;
  plan.known = problem.known;
  plan.gridBias = product.gridBias ?? 0;
  if (method.drift === 'optimal') plan.advice = 'Try more paths, and check that the contract can pay at all.';
  plan.doubts = [...doubtsOf(method, trade, problem, mixture, regions), ...doubtTail(trade, coarsest, seed)];
  return plan;
}

function valuationOf({ model, legs, centre }: Problem, drift: Float64Array | undefined, share: Share): Valuation {
  return { model, legs: legs(centre(drift)), share };
}

function controlValuation(
  control: Control,
  problem: Problem,
  drift: Float64Array | undefined,
  share: Share,
): Valuation {
  return valuationOf({ ...problem, legs: (centre) => [control.leg(centre)] }, drift, share);
}

function ownMeasure(method: Method, { shortcuts }: Trade, markets: Quotes[]): Call<'Measure'> | undefined {
  const { drift } = method;
  return drift === 'two-twist' ? (shortcuts.measures?.[drift]?.(method, markets) ?? refuseNamed(drift)) : undefined;
}

import type { Formulation, Product } from '../contracts/product.js';
import type { Trade } from '../contracts/trade.js';
import { liesWithin } from '../drift/mixture.js';
import { refuseMethod } from '../input/error.js';
import type { Method } from '../types.js';
import type { Choice } from './plan.js';

/** What `auto` runs where there is no formula. It depends on the contract and the market alone. */
export function automaticChoice({ product, quotes }: Trade): Choice {
  if (product.crossing && product.suitsTwoTwists) {
    return {
      method: { sampler: 'sobol', drift: 'two-twist', conditioning: 'crossing' },
      formulation: product.crossing,
    };
  }
  const smoothed = product.preintegrated?.();
  const conditioning = smoothed && ({ conditioning: 'preintegration' } as const);
  const whole = smoothed ?? product.plain;
  const choice = aimed(product, { sampler: 'sobol', drift: 'optimal', ...conditioning }, whole);
  const { driftlessReach } = product;
  const isNear =
    choice.formulation === whole && driftlessReach && liesWithin(product.plain(quotes).regions(0), driftlessReach);
  return isNear ? { method: { sampler: 'sobol', ...conditioning }, formulation: whole } : choice;
}

/** The optimal drift aims at the rare part of a price that is mostly known. */
function aimed(product: Product, method: Method, formulation: Formulation): Choice {
  const isAimed = method.drift === 'optimal' && method.conditioning !== 'crossing';
  return {
    method,
    formulation: (isAimed ? product.rarePart?.(method.conditioning === 'preintegration') : undefined) ?? formulation,
  };
}

/** Refuses a method whose fields clash, or that the contract has no use for. */
export function namedChoice(trade: Trade, method: Method, isCertain: boolean): Choice {
  if (method.strata !== undefined && (method.sampler ?? 'pseudo') !== 'pseudo') {
    refuseMethod('quasi-random points are already stratified, so they take no strata');
  }
  const formulation = formulationOf(trade, method, isCertain);
  return isCertain ? { method, formulation } : aimed(trade.product, method, formulation);
}

function formulationOf({ contract, product }: Trade, method: Method, isCertain: boolean): Formulation {
  if (method.conditioning === undefined) return product.plain;
  if (method.conditioning === 'crossing') {
    return product.crossing ?? refuseMethod('conditioning on the crossing is for knock-ins with discrete fixings');
  }
  if (method.control) refuseMethod('preintegration brings its own control, and leaves no whole path for another');
  if (method.strata !== undefined) refuseMethod('preintegration removes the direction that strata would run along');
  const keepsSteps = contract.kind !== 'asian' || (contract.strike !== 'floating' && contract.average !== 'geometric');
  const movesFirstStep = contract.kind === 'lookback' && contract.cashPayout === undefined;
  if (method.drift === 'two-twist' || (method.drift && method.drift !== 'optimal' && (!keepsSteps || movesFirstStep))) {
    refuseMethod("beside preintegration, the drift must be 'optimal' here, or left out");
  }
  if (!product.preintegrated)
    refuseMethod('preintegration is for Europeans, Asians, sums of assets, and discrete barriers and lookbacks');
  if (isCertain) return product.plain;
  return product.preintegrated() ?? refuseMethod('no direction can be integrated out of this payoff in this market');
}

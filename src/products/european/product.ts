import { discount, forward } from '../../market/quantities.js';
import type { Quotes } from '../../market/quotes.js';
import { hasDividends } from '../../market/quotes.js';
import { type Dual, ZERO } from '../../math/dual.js';
import { log } from '../../math/portable.js';
import { recursionSolver } from '../../methods/quadrature/recursion.js';
import type { Solver } from '../../methods/quadrature/solver.js';
import type { Model } from '../../models/model.js';
import type { Vanilla } from '../../models/vanilla.js';
import { aimOf, type Product, vanillaOf } from '../common/product.js';
import { vanillaClaim } from '../common/vanilla-claim.js';
import { linearProduct } from '../sums/linear.js';
import { strikeShifts } from '../sums/strike-drift.js';
import type { EuropeanContract } from './contract.js';

export function europeanProduct(contract: EuropeanContract, quotes: Quotes): Product {
  const { sign, strike, cash } = vanillaOf(contract);
  const amount = { weights: Float64Array.of(sign), today: 0, constant: -sign * strike, divisor: 1, coefficient: 1 };
  const linear = linearProduct(
    { times: Float64Array.of(contract.expiry), expiry: contract.expiry, cash, amounts: [amount] },
    quotes,
  );
  return {
    ...linear,
    solvers: () => [recursionSolver((market) => vanillaClaim({ sign, strike, cash }, contract.expiry, market))],
    aim: aimOf(contract),
    generalShortcuts: (pathsOn, model) => ({
      ...linear.generalShortcuts?.(pathsOn, model),
      formula: () => modelFormula({ sign, strike, cash }, contract.expiry, quotes, model),
      solvers: model.europeanOnGrid && strike > 0 ? [gridSolver({ sign, strike, cash }, contract.expiry, model)] : [],
    }),
    shortcuts: (pathsOn) => ({
      ...linear.shortcuts?.(pathsOn),
      drifts: { strike: () => strikeShifts({ sign, strike }, pathsOn(quotes).law) },
    }),
  };
}

function modelFormula({ sign, strike, cash }: Vanilla, expiry: number, quotes: Quotes, model: Model): Dual | undefined {
  if (cash === 0) return ZERO;
  // A call at 0 is the asset, in any model.
  if (strike === 0) return hasDividends(quotes) ? undefined : forward(quotes, expiry).times(discount(quotes, expiry));
  const unit = { constant: log(cash ?? strike), ofSpot: 0, shares: Float64Array.of(0) };
  const moneyness = { constant: -log(strike), ofSpot: 1, shares: Float64Array.of(1) };
  return model.formula?.(
    { ends: Float64Array.of(expiry), unit, moneyness, sign, isDigital: cash !== undefined },
    quotes,
  );
}

/** What interpolation between a grid's nodes may hide from two levels. */
const GRID_FLOOR = 1e-8;

function gridSolver(vanilla: Vanilla, expiry: number, model: Model): Solver {
  return function* (quotes, level) {
    yield;
    const logPrice = model.europeanOnGrid?.(vanilla, expiry, quotes, level);
    return logPrice === undefined ? undefined : { logPrice, floor: GRID_FLOOR };
  };
}

import type { Quotes } from '../../market/quotes.js';
import { recursionSolver } from '../../methods/quadrature/recursion.js';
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
    shortcuts: (pathsOn) => ({
      ...linear.shortcuts?.(pathsOn),
      drifts: { strike: () => strikeShifts({ sign, strike }, pathsOn(quotes).law) },
    }),
  };
}

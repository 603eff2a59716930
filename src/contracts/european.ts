import type { Quotes } from '../market/quotes.js';
import type { EuropeanContract } from '../types.js';
import { linearProduct } from './linear.js';
import { type Product, vanillaOf } from './product.js';

export function europeanProduct(contract: EuropeanContract, quotes: Quotes): Product {
  const { sign, strike, cash } = vanillaOf(contract);
  const amount = { weights: Float64Array.of(sign), today: 0, constant: -sign * strike, divisor: 1, coefficient: 1 };
  return linearProduct(
    { times: Float64Array.of(contract.expiry), expiry: contract.expiry, cash, amounts: [amount] },
    quotes,
  );
}

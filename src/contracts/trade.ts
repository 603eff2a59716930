import { checkContract } from '../input/contract.js';
import { checkMarket } from '../input/market.js';
import type { Quotes } from '../market/quotes.js';
import type { Contract } from '../types.js';
import { asianProduct } from './asian.js';
import { barrierProduct } from './barrier.js';
import { basketProduct } from './basket.js';
import { customProduct } from './custom.js';
import { europeanProduct } from './european.js';
import { lookbackProduct } from './lookback.js';
import type { Product } from './product.js';

/** A contract and a market, checked. */
export interface Trade {
  contract: Contract;
  quotes: Quotes;
  product: Product;
}

export function checkTrade(givenContract: unknown, givenMarket: unknown): Trade {
  const contract = checkContract(givenContract);
  const quotes = checkMarket(givenMarket, contract);
  return { contract, quotes, product: productOf(contract, quotes) };
}

function productOf(contract: Contract, quotes: Quotes): Product {
  switch (contract.kind) {
    case 'european':
      return europeanProduct(contract, quotes);
    case 'asian':
      return asianProduct(contract, quotes);
    case 'barrier':
      return barrierProduct(contract, quotes);
    case 'lookback':
      return lookbackProduct(contract, quotes);
    case 'basket':
      return basketProduct(contract, quotes);
    case 'custom':
      return customProduct(contract, quotes);
  }
}

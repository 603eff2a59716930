// The contracts, as the package exports them.

import type { AsianContract } from './asian/contract.js';
import type { BarrierContract } from './barrier/contract.js';
import type { BasketContract } from './basket/contract.js';
import type { CustomContract } from './custom/contract.js';
import type { EuropeanContract } from './european/contract.js';
import type { LookbackContract } from './lookback/contract.js';

export type { AsianContract, BarrierContract, BasketContract, CustomContract, EuropeanContract, LookbackContract };

export type Contract =
  EuropeanContract | AsianContract | BarrierContract | LookbackContract | BasketContract | CustomContract;

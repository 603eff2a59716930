import type { Vanilla } from '../closed-form/black.js';

export interface BarrierTerms {
  vanilla: Vanilla;
  level: number;
  /** 1 for a barrier below the price and −1 for one above, so that side·price rises away from it. */
  side: number;
  knockIn: boolean;
  rebate: number;
}

export function touches({ side, level }: BarrierTerms, price: number): boolean {
  return side * (price - level) <= 0;
}

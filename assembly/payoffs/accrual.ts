import { splat, sub, widen } from '../math/double';
import { exp } from '../math/exp';
import { Block, pairAt } from '../paths/block';

/** For a pair: what money paid at a step, or today for −1, is worth at expiry, over what the rate's curve says. */
export function randomAccrual(block: Block, pair: i32, step: i32): v128 {
  if (!block.discounts) return splat(1);
  const own = step < 0 ? splat(0) : widen(block.stepOfPair(block.discounts, pair, step));
  return exp(sub(own, widen(pairAt(block.finalDiscounts, pair))));
}

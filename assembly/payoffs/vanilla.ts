import { add, div, halfSquare, max, min, scale, splat, sub } from '../math/double';
import { exp } from '../math/exp';
import { normalMass } from '../math/normal-mass';
import { moneyness, Shape, settle } from './payoff';

/** Stands in for infinity, in deviations. Its square is finite. */
export const FAR: f64 = 1e100;

/** A call or put on one price, as barriers and lookbacks pay it. */
export class Vanilla {
  logStrike: f64;

  /** `sign` is +1 for a call and −1 for a put. */
  constructor(
    private sign: f64,
    private strike: f64,
    private shape: Shape,
  ) {
    this.logStrike = Math.log(strike);
  }

  payoff(logPrice: v128): v128 {
    return settle(this.amount(logPrice), this.shape);
  }

  /** How far in the money it is. */
  amount(logPrice: v128): v128 {
    // A ruined price stays above a strike of 0, which is how a touch pays its cash.
    return moneyness(exp(max(logPrice, splat(-700))), this.sign, -this.sign * this.strike);
  }

  paysBetween(low: f64, high: f64): bool {
    return this.sign > 0 ? high > this.logStrike : low < this.logStrike;
  }

  /**
   * Black's formula on an interval: the payoff's integral over low < ξ < high, for a log price of
   * mean + deviation·ξ. If `logs` is given, a far tail's smallness goes there and not into the value.
   */
  expectation(mean: v128, deviation: v128, low: v128, high: v128, logs: usize): v128 {
    const distance = div(sub(splat(this.logStrike), mean), max(deviation, splat(1 / FAR)));
    const root = min(max(distance, splat(-FAR)), splat(FAR));
    const from = this.sign > 0 ? max(low, root) : low;
    const to = this.sign > 0 ? high : min(high, root);
    let lift = splat(0);
    if (logs) {
      lift = min(halfSquare(min(max(lift, from), to)), splat(1e15));
      v128.store(logs, sub(v128.load(logs), lift));
    }
    const probability = normalMass(from, to, lift);
    if (this.shape === Shape.Digital) return probability;
    const logForward = add(add(mean, halfSquare(deviation)), lift);
    const asset = normalMass(sub(from, deviation), sub(to, deviation), logForward);
    return max(scale(sub(asset, scale(probability, this.strike)), this.sign), splat(0));
  }
}

import type { Rule } from '../../generated/interface.js';
import type { Move } from '../../models/normal/walk.js';
import type { Vanilla } from '../../models/vanilla.js';

/** A contract on one state variable, for backward recursion. Every amount is in today's money. */
export interface Claim {
  /** The state today, and its moves. */
  start: number;
  moves: Move[];
  rule: Rule;
  /** The rule's levels. One that is absent is infinite. */
  lower: number;
  upper: number;
  /** What the rule pays on e^state. */
  payoff: Vanilla;
  /** Undefined where the rule does not apply. The state moves on by a normal amount before the payoff is taken. */
  terms(move: Move, index: number): { logFactor: number; mean?: number; deviation?: number } | undefined;
  /** What is paid after the last move, e^logFinal times. */
  final: Vanilla;
  logFinal: number;
  /** ln of a bound on the price, were every path to pay. */
  logBound: number;
}

/** A payoff of 1. */
export const UNIT_CASH: Vanilla = { sign: 1, strike: 0, cash: 1 };

import type { ExactResult } from '../types/results.js';
import { exp, log, scaleByLog } from './portable.js';

type Operand = Dual | number;

/**
 * A number with its derivatives in the spot (two), the volatility, the rate and time, so that a formula
 * written once also gives its exact greeks. All six count e^logScale times, which keeps 1e-759 in range.
 */
export class Dual {
  constructor(
    readonly value: number,
    readonly delta = 0,
    readonly gamma = 0,
    readonly vega = 0,
    readonly rho = 0,
    readonly theta = 0,
    readonly logScale = 0,
  ) {}

  static of(operand: Operand): Dual {
    return typeof operand === 'number' ? new Dual(operand) : operand;
  }

  plus(operand: Operand): Dual {
    const other = Dual.of(operand);
    if (other.isZero) return this;
    if (this.isZero) return other;
    const logScale = Math.max(this.logScale, other.logScale);
    const a = this.at(logScale);
    const b = other.at(logScale);
    return new Dual(
      a.value + b.value,
      a.delta + b.delta,
      a.gamma + b.gamma,
      a.vega + b.vega,
      a.rho + b.rho,
      a.theta + b.theta,
      logScale,
    );
  }

  minus(operand: Operand): Dual {
    return this.plus(Dual.of(operand).times(-1));
  }

  times(operand: Operand): Dual {
    const other = Dual.of(operand);
    return new Dual(
      this.value * other.value,
      this.delta * other.value + this.value * other.delta,
      this.gamma * other.value + 2 * this.delta * other.delta + this.value * other.gamma,
      this.vega * other.value + this.value * other.vega,
      this.rho * other.value + this.value * other.rho,
      this.theta * other.value + this.value * other.theta,
      this.logScale + other.logScale,
    );
  }

  over(operand: Operand): Dual {
    const other = Dual.of(operand).at(0);
    const inverse = 1 / other.value;
    return this.times(other.through(inverse, -inverse * inverse, 2 * inverse * inverse * inverse));
  }

  exp(): Dual {
    const plain = this.at(0);
    return plain.through(1, 1, 1, plain.value);
  }

  log(): Dual {
    const inverse = 1 / this.value;
    return this.through(log(this.value) + this.logScale, inverse, -inverse * inverse);
  }

  sqrt(): Dual {
    const plain = this.at(0);
    const root = Math.sqrt(plain.value);
    return plain.through(root, 0.5 / root, -0.25 / (root * plain.value));
  }

  /** The chain rule, for a function with this value, slope and curvature here, all times e^logScale. */
  through(value: number, slope: number, curvature: number, logScale = 0): Dual {
    const gamma = slope * this.gamma + (this.delta === 0 ? 0 : curvature * this.delta * this.delta);
    return new Dual(
      value,
      slope * this.delta,
      gamma,
      slope * this.vega,
      slope * this.rho,
      slope * this.theta,
      logScale,
    );
  }

  /** For a quantity that ages otherwise than its parts. */
  withTheta(theta: number): Dual {
    return new Dual(this.value, this.delta, this.gamma, this.vega, this.rho, theta, this.logScale);
  }

  /** As a price, which rounding must not leave below zero. */
  toResult(): ExactResult {
    const size = Math.max(this.value, 0);
    const unscale = (x: number): number => scaleByLog(x, this.logScale);
    return {
      price: unscale(size),
      logPrice: log(size) + this.logScale,
      delta: unscale(this.delta),
      gamma: unscale(this.gamma),
      vega: unscale(this.vega),
      rho: unscale(this.rho),
      theta: unscale(this.theta),
    };
  }

  private get isZero(): boolean {
    return (
      this.value === 0 && this.delta === 0 && this.gamma === 0 && this.vega === 0 && this.rho === 0 && this.theta === 0
    );
  }

  private at(logScale: number): Dual {
    if (logScale === this.logScale) return this;
    const factor = exp(this.logScale - logScale);
    const { value, delta, gamma, vega, rho, theta } = this;
    return new Dual(
      value * factor,
      delta * factor,
      gamma * factor,
      vega * factor,
      rho * factor,
      theta * factor,
      logScale,
    );
  }
}

export const ZERO = new Dual(0);

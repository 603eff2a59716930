// Dupire's equation for the implied total variance w(y, t) (Gatheral, 2006, equation 1.10):
//   ∂w/∂t = σ²·((1 − y·w′/2w)² − w′²·(1/w + 1/4)/4 + w″/2).
// Unlike a price, w keeps its digits at any distance from the money, and a flat volatility is solved exactly.

import { Tridiagonal } from '../../math/tridiagonal.js';
import { clamp } from '../../math/vector.js';
import type { Spline } from './spline.js';

/** A correction below `settled` leaves an error of about its square. */
const NEWTON = { mostTurns: 30, settled: 1e-5, furthestFall: 0.7, furthestRise: 3 };

/** Far from its coefficient a tangent would fade into subnormal numbers, which are slow. */
const TRACE = 1e-60;

/** A stretch of time with one local volatility. */
export interface Stretch {
  from: number;
  to: number;
  steps: number;
  volatility: Spline;
  logForward(time: number): number;
}

export class Dupire {
  private readonly system: Tridiagonal;
  /** For each node: the weights of its neighbours' differences in w′, then in w″. */
  private readonly differences: Float64Array;
  private readonly weights: Float64Array;
  private readonly volatilities: Float64Array;
  private readonly densities: Float64Array;
  private readonly correction: Float64Array;

  constructor(private readonly nodes: Float64Array) {
    const size = nodes.length;
    this.system = new Tridiagonal(size);
    [this.differences, this.weights] = [0, 1].map(() => new Float64Array(4 * size));
    [this.volatilities, this.densities, this.correction] = [0, 1, 2].map(() => new Float64Array(size));
    for (let i = 1; i < size - 1; i++) {
      const [below, above] = [nodes[i] - nodes[i - 1], nodes[i + 1] - nodes[i]];
      const shares = [-above / below, below / above, 2 / below, 2 / above];
      this.differences.set(
        shares.map((share) => share / (below + above)),
        4 * i,
      );
    }
    // Information flows outward, so the ends need no condition.
    this.differences[1] = 1 / (nodes[1] - nodes[0]);
    this.differences[4 * (size - 1)] = -1 / (nodes[size - 1] - nodes[size - 2]);
  }

  /**
   * w at the stretch's end, by second-order backward differences on steps that grow, or undefined if Newton's method
   * fails. With `width` coefficients, `tangents` has each node's derivatives in them.
   */
  solve(
    start: Float64Array,
    stretch: Stretch,
    width = 0,
  ): { variances: Float64Array; tangents: Float64Array } | undefined {
    const { from, to, steps, volatility } = stretch;
    const { nodes, volatilities, weights } = this;
    let [earlier, latest] = [start, start];
    let [earlierTangents, tangents] = [0, 1].map(() => new Float64Array(nodes.length * width));
    const known = new Float64Array(nodes.length);
    for (let step = 1, time = from, length = Infinity; step <= steps; step++) {
      const end = from + (to - from) * (step / steps) * Math.sqrt(step / steps);
      const ratio = (end - time) / length;
      [time, length] = [end, end - time];
      const carried = (ratio * ratio) / (1 + 2 * ratio);
      const span = (length * (1 + ratio)) / (1 + 2 * ratio);
      const logForward = stretch.logForward(end);
      const next = new Float64Array(nodes.length);
      for (let i = 0; i < nodes.length; i++) {
        volatilities[i] = volatility.at(nodes[i] + logForward, weights, 4 * i);
        known[i] = latest[i] + carried * (latest[i] - earlier[i]);
        next[i] = latest[i] + ratio * Math.max(latest[i] - earlier[i], 0);
      }
      if (latest[0] === 0) this.shortTimeLimit(next, length);
      if (!this.settle(next, known, span)) return undefined;
      [earlier, latest] = [latest, next];
      if (width === 0) continue;
      this.advanceTangents(earlierTangents, tangents, carried, span, width);
      [earlierTangents, tangents] = [tangents, earlierTangents];
    }
    return { variances: latest, tangents };
  }

  /** The implied volatility starts as the harmonic mean of the local one (Berestycki, Busca and Florent, 2002). */
  private shortTimeLimit(variances: Float64Array, time: number): void {
    const { nodes, volatilities } = this;
    const middle = nodes.length >> 1;
    variances[middle] = time * volatilities[middle] * volatilities[middle];
    for (const side of [-1, 1]) {
      for (let i = middle + side, distance = 0; i >= 0 && i < nodes.length; i += side) {
        distance += ((nodes[i] - nodes[i - side]) * (1 / volatilities[i] + 1 / volatilities[i - side])) / 2;
        variances[i] = (time * nodes[i] * nodes[i]) / (distance * distance);
      }
    }
  }

  /** Newton's method on w − span·∂w/∂t = known. It leaves the last Jacobian factored. */
  private settle(w: Float64Array, known: Float64Array, span: number): boolean {
    const { nodes, differences, volatilities, densities, correction, system } = this;
    const top = nodes.length - 1;
    for (let turn = 0; turn < NEWTON.mostTurns; turn++) {
      for (let i = 0; i <= top; i++) {
        const down = i > 0 ? w[i - 1] - w[i] : 0;
        const up = i < top ? w[i + 1] - w[i] : 0;
        const slope = differences[4 * i] * down + differences[4 * i + 1] * up;
        const inverse = 1 / w[i];
        const lean = 1 - 0.5 * nodes[i] * slope * inverse;
        const curvature = differences[4 * i + 2] * down + differences[4 * i + 3] * up;
        densities[i] = lean * lean - 0.25 * slope * slope * (inverse + 0.25) + 0.5 * curvature;
        const bySlope = -lean * nodes[i] * inverse - 0.5 * slope * (inverse + 0.25);
        const byValue = (lean * nodes[i] + 0.25 * slope) * slope * inverse * inverse;
        const gain = span * volatilities[i] * volatilities[i];
        system.lower[i] = -gain * (bySlope * differences[4 * i] + 0.5 * differences[4 * i + 2]);
        system.upper[i] = -gain * (bySlope * differences[4 * i + 1] + 0.5 * differences[4 * i + 3]);
        system.diagonal[i] = 1 - gain * byValue - system.lower[i] - system.upper[i];
        correction[i] = known[i] + gain * densities[i] - w[i];
      }
      system.factor();
      system.solve(correction);
      let most = 0;
      for (let i = 0; i <= top; i++) {
        const share = correction[i] / w[i];
        most = Math.max(most, Math.abs(share));
        w[i] *= 1 + clamp(share, -NEWTON.furthestFall, NEWTON.furthestRise);
      }
      if (!(most >= NEWTON.settled)) return !Number.isNaN(most);
    }
    return false;
  }

  /** The next tangents take the place of the `earlier` ones. */
  private advanceTangents(
    earlier: Float64Array,
    latest: Float64Array,
    carried: number,
    span: number,
    width: number,
  ): void {
    const { volatilities, densities, weights } = this;
    for (let at = 0; at < earlier.length; at++) earlier[at] = latest[at] + carried * (latest[at] - earlier[at]) + TRACE;
    for (let i = 0; i < volatilities.length; i++) {
      const source = 2 * span * volatilities[i] * densities[i];
      for (let k = 0; k < 3; k++) {
        if (weights[4 * i + k] !== 0) earlier[i * width + weights[4 * i + 3] + k - 1] += source * weights[4 * i + k];
      }
    }
    this.system.solveMany(earlier, width);
  }
}

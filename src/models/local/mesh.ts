import { exp, log } from '../../math/portable.js';
import { clamp } from '../../math/vector.js';

/** Nodes in y = ln(strike ÷ forward), even in asinh(y/scale), so that they are as fine near the money as the first expiry needs. */
export class Mesh {
  readonly nodes: Float64Array;
  private readonly spacing: number;

  constructor(
    private readonly scale: number,
    reach: number,
    private readonly half: number,
  ) {
    this.spacing = asinh(reach / scale) / half;
    this.nodes = new Float64Array(2 * half + 1).map((_, i) => {
      const place = (i - half) * this.spacing;
      return (scale * (exp(place) - exp(-place))) / 2;
    });
  }

  /** Cubic interpolation at y: the first of four nodes, their weights, and their weights in the slope. */
  stencil(y: number): { first: number; weights: number[]; slopes: number[] } {
    const first = clamp(Math.floor(asinh(y / this.scale) / this.spacing) + this.half - 1, 0, this.nodes.length - 4);
    const gaps = [0, 1, 2, 3].map((k) => y - this.nodes[first + k]);
    const parts = gaps.map((own, k) => {
      const [a, b, c] = gaps.filter((_, j) => j !== k);
      const divisor = (a - own) * (b - own) * (c - own);
      return [(a * b * c) / divisor, (a * b + b * c + c * a) / divisor];
    });
    return { first, weights: parts.map(([weight]) => weight), slopes: parts.map(([, slope]) => slope) };
  }
}

function asinh(x: number): number {
  return Math.sign(x) * log(Math.abs(x) + Math.sqrt(x * x + 1));
}

export function weighted(values: Float64Array, first: number, weights: number[], width = 1, column = 0): number {
  let total = 0;
  for (let k = 0; k < weights.length; k++) total += weights[k] * values[(first + k) * width + column];
  return total;
}

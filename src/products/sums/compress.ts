import { cos, exp } from '../../math/portable.js';
import { largest } from '../../math/vector.js';

/** The terms of Σ termₖ·exp(loadingₖ·δ), the positive ones first, as the kernel gathers them. */
export interface Terms {
  loadings: Float64Array;
  positive: number;
  /** Each term without noise, and on average. */
  centres: Float64Array;
  means: Float64Array;
  /** See `gatherRows` and `gatherSums` in the kernel. */
  weights: Float64Array;
  rows: Int32Array | undefined;
  /** The largest |δ| at which the sum may be evaluated. */
  reach: number;
}

const INTERPOLATION_ERROR = 1e-10;
const MOST_NODES = 32;

/**
 * exp(c·δ) is smooth in c, so interpolating it on a few Chebyshev nodes turns hundreds of fixings into
 * that many terms. The root and the Φs are then paid for once a path, and not once a step.
 */
export function compress(amounts: Float64Array, loadings: Float64Array, residual: Float64Array): Terms {
  const gains: number[] = [];
  const losses: number[] = [];
  amounts.forEach((amount, row) => {
    if (amount !== 0) (amount > 0 ? gains : losses).push(row);
  });
  const rows = Int32Array.from(gains.concat(losses));
  const own = Float64Array.from(rows, (row) => loadings[row]);
  const high = largest(own);
  const low = -largest(own.map((loading) => -loading));
  const radius = Math.max((high - low) / 2, 1e-3);
  const steepest = Math.max(high, -low);
  const count = nodeCount(radius, 3.5 + steepest);
  if (count >= rows.length || count > MOST_NODES || (gains.length > 0 && losses.length > 0)) {
    const centres = Float64Array.from(rows, (row) => amounts[row]);
    const means = centres.map((centre, k) => centre * exp(residual[rows[k]] / 2));
    return {
      loadings: own,
      positive: gains.length,
      centres,
      means,
      weights: centres,
      rows,
      reach: Math.min(40, 600 / steepest),
    };
  }

  const nodes = new Float64Array(count).map((_, k) => (high + low) / 2 + radius * cos((Math.PI * (k + 0.5)) / count));
  const scales = productsOfOthers(nodes);
  const centres = new Float64Array(count);
  const means = new Float64Array(count);
  const weights = new Float64Array(count * amounts.length);
  const basis = new Float64Array(count);
  rows.forEach((row) => {
    const growth = exp(residual[row] / 2);
    lagrangeNumerators(nodes, loadings[row], basis);
    for (let k = 0; k < count; k++) {
      const weight = (amounts[row] * basis[k]) / scales[k];
      centres[k] += weight;
      // The kernel multiplies the noise by the rounded weight, so that is the one the mean must use.
      means[k] += weight + Math.fround(weight) * (growth - 1);
      weights[(k & ~3) * amounts.length + 4 * row + (k & 3)] = weight;
    }
  });
  return {
    loadings: nodes,
    positive: gains.length > 0 ? count : 0,
    centres,
    means,
    weights,
    rows: undefined,
    reach: 9,
  };
}

/** The least multiple of four nodes whose error bound, 2·(radius·δ/2)ⁿ/n!, is small enough at δ. */
function nodeCount(radius: number, delta: number): number {
  let count = 0;
  for (let bound = 2; count <= MOST_NODES && (count % 4 !== 0 || bound > INTERPOLATION_ERROR); ) {
    bound *= (radius * delta) / (2 * ++count);
  }
  return count;
}

/** Writes Π_{j ≠ k} (x − nodeⱼ) for each k. */
function lagrangeNumerators(nodes: Float64Array, x: number, products: Float64Array): void {
  for (let k = 0, before = 1; k < nodes.length; before *= x - nodes[k++]) products[k] = before;
  for (let k = nodes.length - 1, after = 1; k >= 0; after *= x - nodes[k--]) products[k] *= after;
}

function productsOfOthers(nodes: Float64Array): Float64Array {
  return nodes.map((node, k) => nodes.reduce((product, other, j) => (j === k ? product : product * (node - other)), 1));
}

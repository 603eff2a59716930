import { cos } from './portable.js';

export interface GaussRule {
  nodes: Float64Array;
  weights: Float64Array;
}

/** Gauss and Legendre's rule on [0, 1], by Newton's method on the polynomial. */
export function gaussLegendre(count: number): GaussRule {
  const rule = { nodes: new Float64Array(count), weights: new Float64Array(count) };
  for (let k = 0; k < count; k++) {
    let x = -cos((Math.PI * (k + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let turn = 0; turn < 6; turn++) {
      let before = 1;
      let value = x;
      for (let degree = 2; degree <= count; degree++) {
        const next = ((2 * degree - 1) * x * value - (degree - 1) * before) / degree;
        before = value;
        value = next;
      }
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    rule.nodes[k] = (1 + x) / 2;
    rule.weights[k] = 1 / ((1 - x * x) * slope * slope);
  }
  return rule;
}

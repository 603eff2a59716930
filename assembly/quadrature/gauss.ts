// Gauss and Legendre's rule of eight points on [0, 1].

import { get, loadVector } from '../memory/buffers';

export const ORDER = 8;

const NODES = memory.data<f64>([
  0.019855071751231884, 0.10166676129318664, 0.2372337950418355, 0.4082826787521751, 0.591717321247825,
  0.7627662049581645, 0.8983332387068134, 0.9801449282487681,
]);
const WEIGHTS = memory.data<f64>([
  0.05061426814518813, 0.11119051722668724, 0.15685332293894363, 0.181341891689181, 0.181341891689181,
  0.15685332293894363, 0.11119051722668724, 0.05061426814518813,
]);

export function node(k: i32): f64 {
  return get<f64>(NODES, k);
}

export function weight(k: i32): f64 {
  return get<f64>(WEIGHTS, k);
}

/** Nodes 2·pair and 2·pair + 1 of an interval. */
export function nodePair(pair: i32, low: f64, width: f64): v128 {
  return f64x2.add(f64x2.splat(low), f64x2.mul(loadVector(NODES, pair), f64x2.splat(width)));
}

/** The polynomial through eight values at the nodes, by the barycentric formula. */
export function interpolate(values: usize, at: f64): f64 {
  let above: f64 = 0;
  let below: f64 = 0;
  for (let k = 0; k < ORDER; k++) {
    const gap = at - node(k);
    if (gap === 0) return get<f64>(values, k);
    const share = ((k & 1 ? -1 : 1) * Math.sqrt(node(k) * (1 - node(k)) * weight(k))) / gap;
    above += share * get<f64>(values, k);
    below += share;
  }
  return above / below;
}

// JavaScript tuned in earnest: xoshiro128+, Marsaglia and Tsang's ziggurat, and no Math.exp in a step.

import { correlationRoot, MARKET } from '../plain.js';

const { spot, rate, volatility } = MARKET;
const LAYERS = 256;
const TAIL_START = 3.6541528853610088;
const LAYER_AREA = 0.00492867323399;

const bell = (x: number): number => Math.exp((-x * x) / 2);
/** The layers' right edges, from the widest up to 0. */
const edges = new Float64Array(LAYERS + 1);
edges.set([LAYER_AREA / bell(TAIL_START), TAIL_START]);
for (let i = 2; i < LAYERS; i++) edges[i] = Math.sqrt(-2 * Math.log(LAYER_AREA / edges[i - 1] + bell(edges[i - 1])));
const state = Int32Array.of(0x243f6a88, 0x13198a2e, 0x03707344, 0x299f31d0);

function tail(): number {
  for (;;) {
    const x = -Math.log(1 - Math.random()) / TAIL_START;
    if (-2 * Math.log(1 - Math.random()) > x * x) return TAIL_START + x;
  }
}

function fillNormals(normals: Float64Array): void {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  for (let i = 0; i < normals.length; ) {
    const bits = (a + d) | 0;
    const shifted = b << 9;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = (d << 11) | (d >>> 21);
    const layer = bits & (LAYERS - 1);
    const x = (bits | 0xff) * 2 ** -31 * edges[layer];
    if (Math.abs(x) < edges[layer + 1]) normals[i++] = x;
    else if (layer === 0) normals[i++] = Math.sign(x) * tail();
    else if (bell(edges[layer]) + Math.random() * (bell(edges[layer + 1]) - bell(edges[layer])) < bell(x))
      normals[i++] = x;
  }
  state[0] = a;
  state[1] = b;
  state[2] = c;
  state[3] = d;
}

/** For daily steps, whose returns are small enough for five terms of the exponential. */
export function tunedAsian(paths: number, steps: number, strike: number): number {
  const normals = new Float64Array(steps);
  const drift = (rate - (volatility * volatility) / 2) / steps;
  const deviation = volatility / Math.sqrt(steps);
  let total = 0;
  for (let path = 0; path < paths; path++) {
    fillNormals(normals);
    let price = spot;
    let sum = 0;
    for (let i = 0; i < steps; i++) {
      const x = drift + deviation * normals[i];
      price *= 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24))));
      sum += price;
    }
    total += Math.max(sum / steps - strike, 0);
  }
  return (Math.exp(-rate) * total) / paths;
}

export function tunedDownAndIn(paths: number, steps: number, strike: number, barrier: number): number {
  const normals = new Float64Array(steps);
  const drift = (rate - (volatility * volatility) / 2) / steps;
  const deviation = volatility / Math.sqrt(steps);
  const level = Math.log(barrier / spot);
  let total = 0;
  for (let path = 0; path < paths; path++) {
    fillNormals(normals);
    let logReturn = 0;
    let isTouched = false;
    for (let i = 0; i < steps; i++) {
      logReturn += drift + deviation * normals[i];
      if (logReturn <= level) isTouched = true;
    }
    if (isTouched) total += Math.max(spot * Math.exp(logReturn) - strike, 0);
  }
  return (Math.exp(-rate) * total) / paths;
}

export function tunedBasket(paths: number, assets: number, strike: number): number {
  const normals = new Float64Array(assets);
  const root = correlationRoot(assets).map((entry) => entry * volatility);
  const median = spot * Math.exp(rate - (volatility * volatility) / 2);
  let total = 0;
  for (let path = 0; path < paths; path++) {
    fillNormals(normals);
    let sum = 0;
    for (let asset = 0; asset < assets; asset++) {
      let move = 0;
      for (let k = 0; k <= asset; k++) move += root[asset * assets + k] * normals[k];
      sum += Math.exp(move);
    }
    total += Math.max(median * sum - strike, 0);
  }
  return (Math.exp(-rate) * total) / paths;
}

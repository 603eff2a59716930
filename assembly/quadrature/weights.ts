import { add, halfSquare, mul, scale, splat } from '../math/double';
import { exp } from '../math/exp';
import { DENSITY_AT_ZERO } from '../math/scaled-tail';
import { allocateVectors, get, loadVector, set, storeVector } from '../memory/buffers';
import { node, nodePair, ORDER, weight } from './gauss';

const SLOTS = 512;
/** Adding 1.5·2⁴⁰ leaves a number, in 4096ths, in the low bits. */
const ROUNDER: f64 = 1649267441664;
/** In deviations. Even steps differ by rounding, and must still share their weights. */
const SAME: f64 = 2e-10;

// An entry's f64 fields, after its ORDER × ORDER weights.
enum Entry {
  Gap = 64,
  SourceWidth,
  TargetWidth,
  Exponent,
  LastUse,
  Size = 70,
}

/**
 * The weights that take one panel's nodes to another's, across a normal step. Panels lie on a lattice, so a few
 * such blocks serve a whole date, and with even steps every date.
 */
export class Weights {
  private entries: usize = heap.alloc(8 * Entry.Size * SLOTS);
  /** The weights at a gap of 0, for the widths that were last filled. */
  private aligned: usize = heap.alloc(8 * Entry.Size);
  private factors: usize = allocateVectors(ORDER / 2);
  private clock: f64 = 0;

  constructor() {
    set<f64>(this.aligned, Entry.Gap, Infinity);
    for (let slot = 0; slot < SLOTS; slot++) {
      set<f64>(this.at(slot), Entry.Gap, Infinity);
      set<f64>(this.at(slot), Entry.LastUse, 0);
    }
  }

  /** For each source node, the weights of the target nodes. All is in deviations, and `gap` is between the low edges. */
  between(gap: f64, sourceWidth: f64, targetWidth: f64): usize {
    const key = <u32>reinterpret<i64>(gap + 0.618034 * sourceWidth + 0.271828 * targetWidth + ROUNDER);
    const slot = <i32>((key * 0x9e3779b1) >> 23);
    let entry = this.at(slot);
    if (!holds(entry, gap, sourceWidth, targetWidth)) {
      const other = this.at(slot ^ 1);
      if (holds(other, gap, sourceWidth, targetWidth)) entry = other;
      else {
        if (get<f64>(other, Entry.LastUse) < get<f64>(entry, Entry.LastUse)) entry = other;
        this.fill(entry, gap, sourceWidth, targetWidth);
      }
    }
    set<f64>(entry, Entry.LastUse, ++this.clock);
    return entry;
  }

  /** With u and v the nodes' places in their panels, the density is that at no gap, times exp(gap·(u − v) − gap²/2). */
  private fill(entry: usize, gap: f64, sourceWidth: f64, targetWidth: f64): void {
    const aligned = this.aligned;
    if (!holds(aligned, 0, sourceWidth, targetWidth)) fillAligned(aligned, sourceWidth, targetWidth);
    const distance = separation(gap, sourceWidth, targetWidth);
    const exponent = floor(-0.5 * distance * distance * Math.LOG2E);
    const half = splat(-0.25 * gap * gap - 0.5 * exponent * Math.LN2);
    // The first row holds the sources' factors until its own turn, which is the last.
    for (let pair = 0; pair < ORDER / 2; pair++) {
      storeVector(entry, pair, exp(add(half, nodePair(pair, 0, -gap * sourceWidth))));
      storeVector(this.factors, pair, exp(add(half, nodePair(pair, 0, gap * targetWidth))));
    }
    for (let source = ORDER - 1; source >= 0; source--) {
      const factor = get<f64>(entry, source);
      for (let pair = 0, at = (source * ORDER) / 2; pair < ORDER / 2; pair++, at++) {
        storeVector(entry, at, mul(scale(loadVector(aligned, at), factor), loadVector(this.factors, pair)));
      }
    }
    label(entry, gap, sourceWidth, targetWidth);
    set<f64>(entry, Entry.Exponent, exponent);
  }

  private at(slot: i32): usize {
    return this.entries + 8 * Entry.Size * slot;
  }
}

/** The weights count 2^this times. */
export function exponentOfWeights(entry: usize): i32 {
  return <i32>get<f64>(entry, Entry.Exponent);
}

/** How far apart two panels lie. */
export function separation(gap: f64, sourceWidth: f64, targetWidth: f64): f64 {
  const above = gap - targetWidth;
  const below = -gap - sourceWidth;
  // Comparisons, since `max` also looks for NaN.
  if (above > 0) return above;
  return select(below, 0, below > 0);
}

function holds(entry: usize, gap: f64, sourceWidth: f64, targetWidth: f64): bool {
  const widths =
    abs(get<f64>(entry, Entry.SourceWidth) - sourceWidth) + abs(get<f64>(entry, Entry.TargetWidth) - targetWidth);
  return abs(get<f64>(entry, Entry.Gap) - gap) + widths < SAME;
}

function fillAligned(entry: usize, sourceWidth: f64, targetWidth: f64): void {
  for (let source = 0; source < ORDER; source++) {
    const factor = weight(source) * sourceWidth * DENSITY_AT_ZERO;
    for (let pair = 0; pair < ORDER / 2; pair++) {
      const z = nodePair(pair, -node(source) * sourceWidth, targetWidth);
      storeVector(entry, (source * ORDER) / 2 + pair, scale(exp(f64x2.neg(halfSquare(z))), factor));
    }
  }
  label(entry, 0, sourceWidth, targetWidth);
}

function label(entry: usize, gap: f64, sourceWidth: f64, targetWidth: f64): void {
  set<f64>(entry, Entry.Gap, gap);
  set<f64>(entry, Entry.SourceWidth, sourceWidth);
  set<f64>(entry, Entry.TargetWidth, targetWidth);
}

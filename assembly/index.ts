// The kernel's exports. A plan is loaded by calling the constructors below, inner ones first.

export { cosineOf, expm1Of, expOf, log1pOf, logOf, scaledTailOf, sineOf } from './math/scalar';
export { frame } from './paths/frame';
export { mixture } from './paths/mixture';
export { twoTwist } from './paths/two-twist';
export { barrierPayoff, crossingPayoff } from './payoffs/barrier';
export { continuousBarrier } from './payoffs/barrier-continuous';
export { preintegratedBarrier } from './payoffs/barrier-preintegrated';
export { barrierTerms } from './payoffs/barrier-terms';
export { constantPayoff } from './payoffs/constant';
export { exponentialSum } from './payoffs/exponential-sum';
export { geometricPayoff } from './payoffs/geometric';
export { hostPayoff } from './payoffs/host';
export { lookbackPayoff } from './payoffs/lookback';
export { rainbowPayoff } from './payoffs/rainbow';
export { secondMoment } from './payoffs/second-moment';
export { sumPayoff } from './payoffs/sum';
export { preintegratedSum } from './payoffs/sum-preintegrated';
export { vanilla } from './payoffs/vanilla';
export { faure } from './random/faure';
export { fillBits, fillNormals, seedGenerator } from './random/generator';
export { sobol } from './random/sobol';
export { strata } from './random/strata';
export { addLeg, addOutput, coordinatesOf, simulate, simulation, summarise, valuesOf } from './simulation';

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

/** Frees everything, for the next plan. */
export function reset(): void {
  heap.reset();
}

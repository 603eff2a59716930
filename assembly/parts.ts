// What a plan is built from. The build gives each class a function that constructs it, and the host a typed call.

export { Combination } from './estimators/combination';
export { Share } from './estimators/share';
export { BlackScholes } from './models/black-scholes';
export { Block } from './paths/block';
export { Frame } from './paths/frame';
export { Mixture } from './paths/mixture';
export { Sampler } from './paths/sampler';
export { ConstantPayoff } from './payoffs/constant';
export { SecondMoment } from './payoffs/second-moment';
export { Vanilla } from './payoffs/vanilla';
export { ContinuousBarrier } from './products/barrier/continuous';
export { BarrierPayoff, CrossingPayoff } from './products/barrier/discrete';
export { PreintegratedBarrier } from './products/barrier/preintegrated';
export { BarrierTerms } from './products/barrier/terms';
export { TwoTwist } from './products/barrier/two-twist';
export { GeometricPayoff } from './products/geometric';
export { HostPayoff } from './products/host';
export { LookbackPayoff } from './products/lookback';
export { RainbowPayoff } from './products/rainbow';
export { ExponentialSum } from './products/sums/exponential-sum';
export { PreintegratedSum } from './products/sums/preintegrated';
export { SumPayoff } from './products/sums/sum';
export { WidePayoff } from './products/sums/wide';
export { Faure } from './random/faure';
export { Sobol } from './random/sobol';
export { Strata } from './random/strata';
export { Simulation } from './simulation';

import { type BarrierTerms, touches } from '../contracts/barrier-terms.js';
import type { Problem, Region } from '../contracts/product.js';
import { stepTimes, type Timeline } from '../contracts/timeline.js';
import { barrierRegions } from '../drift/barrier-regions.js';
import { watchedDates } from '../drift/bent-path.js';
import { type Call, call, Shape, single } from '../kernel/program.js';
import { logDiscount, type Quotes } from '../market/quotes.js';
import { exp, log } from '../math/portable.js';
import { clamp, last } from '../math/vector.js';
import { blackScholesLaw } from '../model/black-scholes.js';
import { centrePath, type Law, respond } from '../model/law.js';

/** A barrier option on one market, and the ways in which the kernel can value it. */
export class BarrierPayoffs {
  readonly law: Law;
  readonly isTouched: boolean;
  private readonly times: Float64Array;

  constructor(
    private readonly terms: BarrierTerms,
    private readonly timeline: Timeline,
    private readonly quotes: Quotes,
  ) {
    this.times = stepTimes(timeline, true);
    this.law = blackScholesLaw(quotes, this.times);
    this.isTouched = hasTouched(terms, timeline, quotes);
  }

  plain(): Problem {
    if (!this.timeline.isContinuous) return this.problem('jumps', (kernelTerms) => call('barrierPayoff', kernelTerms));
    const { side, level, knockIn, rebate, vanilla } = this.terms;
    const distance = side * log(this.quotes.assets[0].spot / level);
    const variances = this.law.deviations.map((deviation) => deviation * deviation);
    return {
      ...this.problem(vanilla.cash === undefined ? 'kinks' : 'jumps', (kernelTerms) =>
        call('continuousBarrier', kernelTerms, distance, variances),
      ),
      // A rebate's time of payment takes one more normal for each step.
      auxiliary: !knockIn && rebate > 0 ? this.law.steps : 0,
    };
  }

  crossing(): Problem {
    const { variance } = this.law;
    // From today, and from each step.
    const remaining = Float64Array.from([0, ...variance], (earlier) => Math.sqrt(last(variance) - earlier));
    const problem = this.problem('jumps', (kernelTerms, centre) => {
      const today = last(this.law.mean);
      // The drift has acted up to the touch. From there on the formula uses the market's own.
      const means = Float64Array.from([
        today,
        ...centre.map((logPrice, step) => today + logPrice - this.law.mean[step]),
      ]);
      return call('crossingPayoff', kernelTerms, means, remaining);
    });
    // After the touch a drift would move nothing but the weights.
    const untilTouch = ({ shifts, logMass }: Region): Region => {
      const touch = this.thresholds(centrePath(this.law, shifts)).findIndex((threshold) => threshold > -1e-6);
      return { logMass, shifts: shifts.slice().fill(0, this.isTouched ? 0 : touch < 0 ? shifts.length : touch + 1) };
    };
    return { ...problem, stopsEarly: true, regions: (seed) => problem.regions(seed).map(untilTouch) };
  }

  preintegrated(direction: Float64Array): Problem {
    const loadings = respond(this.law, direction);
    const inverses = single(loadings.map((loading) => Math.min(1 / loading, 1e20)));
    return {
      ...this.problem(this.law.steps > 1 ? 'kinks' : 'smooth', (kernelTerms) =>
        call('preintegratedBarrier', kernelTerms, inverses, last(loadings)),
      ),
      integrated: direction,
    };
  }

  /** The noise, signed to rise away from the barrier, at which each step touches. */
  thresholds(centre: Float64Array): Float32Array {
    const logLevel = log(this.terms.level);
    // Where nothing is random yet a tie is a touch, whatever the loading that it is divided by.
    const tie = (step: number): number => (this.law.variance[step] === 0 ? 1e-15 : 0);
    return single(
      centre.map((logPrice, step) => clamp(this.terms.side * (logLevel - logPrice) + tie(step), -1e9, 1e9)),
    );
  }

  private problem(
    regularity: Problem['regularity'],
    payoff: (kernelTerms: Call, centre: Float64Array) => Call,
  ): Problem {
    const { law, terms, timeline, quotes } = this;
    const { sign, strike, cash } = terms.vanilla;
    const atExpiry = logDiscount(quotes, timeline.expiry);
    const paysAtTouch = !terms.knockIn && terms.rebate > 0;
    const accruals = Float64Array.from([0, ...this.times], (time) =>
      paysAtTouch ? exp(logDiscount(quotes, time) - atExpiry) : 1,
    );
    // A digital pays 1 in the kernel, so amounts are in units of its cash.
    const unit = cash || 1;
    const vanilla =
      cash === 0
        ? call('vanilla', -1, 0, Shape.option)
        : call('vanilla', sign, strike, cash ? Shape.digital : Shape.option);
    const monitored = timeline.times.length;
    return {
      law,
      regularity,
      isLocal: true,
      legs: (centre) => {
        const { side, knockIn, rebate } = terms;
        const thresholds = this.thresholds(centre);
        const kernelTerms = call(
          'barrierTerms',
          vanilla,
          last(centre),
          side,
          knockIn,
          this.isTouched,
          monitored,
          thresholds,
          rebate / unit,
          accruals,
        );
        return [{ payoff: payoff(kernelTerms, centre), logFactor: atExpiry + log(unit), coefficient: 1 }];
      },
      gradient: () => law.deviations,
      regions: () => {
        const dates = watchedDates(law, monitored, log(quotes.assets[0].spot), timeline.isContinuous);
        return barrierRegions(law, terms, dates, this.isTouched);
      },
    };
  }
}

/** Whether the barrier was touched in the past, or is today. */
export function hasTouched(terms: BarrierTerms, { past, includesToday }: Timeline, quotes: Quotes): boolean {
  return past.some((price) => touches(terms, price)) || (includesToday && touches(terms, quotes.assets[0].spot));
}

import { black } from '../closed-form/black.js';
import { Dual, ZERO } from '../closed-form/dual.js';
import { geometricAverage, type Lognormal } from '../closed-form/geometric-average.js';
import { discount } from '../closed-form/market.js';
import { climb, type Side } from '../drift/sum-regions.js';
import { call, Shape, single } from '../kernel/program.js';
import { logDiscount, NO_VARIANCE, type Quotes } from '../market/quotes.js';
import { exp, log } from '../math/portable.js';
import { dot, last, plus, scaled, sum } from '../math/vector.js';
import { blackScholesLaw } from '../model/black-scholes.js';
import { type Law, lawOf, pullBack } from '../model/law.js';
import { preintegratedSumProblem } from '../payoffs/sum-preintegrated.js';
import type { AsianContract } from '../types.js';
import type { Average, Averaging } from './averaging.js';
import { type Control, type Leg, type Problem, type Product, vanillaOf } from './product.js';
import type { Timeline } from './timeline.js';

export function geometricAsianProduct(
  contract: AsianContract,
  timeline: Timeline,
  averaging: Averaging,
  quotes: Quotes,
): Product {
  const terms = vanillaOf(contract);
  const isFloating = contract.strike === 'floating';
  const lognormal = (market: Quotes): Lognormal => geometricAverage(terms, isFloating, timeline, market);
  const { vanilla, forward, variance, scale } = lognormal(quotes);
  const formula = (): Dual => black(vanilla, forward, variance).times(scale).times(discount(quotes, contract.expiry));
  const isDecided = vanilla.strike === 0 && (vanilla.sign < 0 || vanilla.cash !== undefined);
  return {
    times: averaging.times,
    certain: () => (isDecided || variance.value <= NO_VARIANCE ? formula() : undefined),
    formula,
    plain(market) {
      const law = blackScholesLaw(market, averaging.times);
      const options = averaging.averages.map((average) => new GeometricOption(contract, timeline, average, market));
      return {
        law,
        regularity: terms.cash === undefined ? 'kinks' : 'jumps',
        legs: (centre) => options.map((option) => option.leg(centre)),
        gradient: () =>
          plus(...(options[0].sides(law).map(({ gradient }) => gradient) as [Float64Array, Float64Array]), -1),
        regions() {
          const origin = new Float64Array(law.steps);
          const sides = options[0].sides(law);
          const moved = (z: Float64Array, { log, gradient }: Side): Side => ({ log: log + dot(gradient, z), gradient });
          const optimum = climb((z) => [moved(z, sides[0]), moved(z, sides[1])], terms.cash !== undefined, origin);
          return optimum ? [optimum] : [];
        },
      };
    },
    preintegrated: () => (market) => oneNormalProblem(lognormal(market), logDiscount(market, contract.expiry)),
  };
}

/** The same option on the geometric average of the simulated steps. */
export function geometricControl(
  contract: AsianContract,
  timeline: Timeline,
  { averages }: Averaging,
  quotes: Quotes,
): Control {
  const option = new GeometricOption(contract, timeline, { ...averages[0], coefficient: 1 }, quotes);
  return { leg: (_law, centre) => option.leg(centre), mean: (law) => option.price(law) };
}

/** A geometric average is a function of one normal, so integrating that out leaves nothing to chance. */
function oneNormalProblem({ vanilla, forward, variance, scale }: Lognormal, logDiscounting: number): Problem {
  const law = lawOf(Float64Array.of(forward.log().value - variance.value / 2), Float64Array.of(variance.value));
  const terms = {
    weights: Float64Array.of(vanilla.sign),
    offset: -vanilla.sign * vanilla.strike,
    isDigital: vanilla.cash !== undefined,
    logFactor: logDiscounting + scale.log().value + log(vanilla.cash ?? 1),
    coefficient: 1,
  };
  return preintegratedSumProblem(law, [terms], terms.weights);
}

/** An option on exp(logKnown + Σ exponentᵢ·log priceᵢ), against a strike or the final price. */
class GeometricOption {
  private readonly exponents: Float64Array;
  private readonly logKnown: number;
  private readonly logFactor: number;
  private readonly isFloating: boolean;
  /** 1 if the average is the gain, and −1 if it is the loss. */
  private readonly side: number;

  constructor(
    private readonly contract: AsianContract,
    { past }: Timeline,
    private readonly average: Average,
    quotes: Quotes,
  ) {
    this.exponents = scaled(average.weights, 1 / average.total);
    this.logKnown = (sum(past.map(log)) + average.today * log(quotes.assets[0].spot)) / average.total;
    this.logFactor = logDiscount(quotes, contract.expiry) + log(contract.cashPayout ?? 1);
    this.isFloating = contract.strike === 'floating';
    this.side = (contract.type === 'call') === this.isFloating ? -1 : 1;
  }

  leg(centre: Float64Array): Leg {
    const { strike, cash } = vanillaOf(this.contract);
    const weight = this.side * exp(this.logKnown + dot(this.exponents, centre));
    const finalWeight = this.isFloating ? -this.side * exp(last(centre)) : 0;
    const shape = cash === undefined ? Shape.option : Shape.digital;
    const payoff = call('geometricPayoff', single(this.exponents), weight, finalWeight, -this.side * strike, shape);
    return { payoff, logFactor: this.logFactor, coefficient: this.average.coefficient };
  }

  /** The gain and the loss, at normals of zero. */
  sides(law: Law): [Side, Side] {
    const own = { log: this.logKnown + dot(this.exponents, law.mean), gradient: pullBack(law, this.exponents) };
    const other = this.isFloating
      ? { log: last(law.mean), gradient: law.deviations }
      : { log: log(vanillaOf(this.contract).strike), gradient: new Float64Array(law.steps) };
    return this.side > 0 ? [own, other] : [other, own];
  }

  /** Margrabe's formula for the exchange of two lognormals. */
  price(law: Law): Dual {
    const [gain, loss] = this.sides(law);
    const isDigital = this.contract.cashPayout !== undefined;
    const meanOf = (side: Side): Dual => Dual.of(side.log + dot(side.gradient, side.gradient) / 2).exp();
    const factor = Dual.of(this.logFactor).exp();
    if (gain.log === -Infinity) return ZERO;
    if (loss.log === -Infinity) return isDigital ? factor : meanOf(gain).times(factor);
    const across = plus(gain.gradient, loss.gradient, -1);
    const variance = Dual.of(dot(across, across));
    if (isDigital) {
      const ratio = meanOf({ log: gain.log - loss.log, gradient: across });
      return black({ sign: 1, strike: 1, cash: 1 }, ratio, variance).times(factor);
    }
    return black({ sign: 1, strike: 1 }, meanOf(gain).over(meanOf(loss)), variance)
      .times(meanOf(loss))
      .times(factor);
  }
}

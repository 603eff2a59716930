import * as calls from '../../generated/calls.js';
import { type Call, Turn } from '../../generated/interface.js';
import { isSame, type Program } from '../../kernel/program.js';
import type { Paths } from '../../models/model.js';
import type { Leg } from '../problem.js';

/** In the batches of one turn, one of several equal parts of the paths. See `Share` in the kernel. */
export interface Share {
  turn: number;
  part: number;
  parts: number;
}

export const EVERY_PATH: Share = { turn: Turn.Always, part: 0, parts: 1 };

/** Legs on one model, which run on a share of the paths. */
export interface Valuation {
  model: Call<'Model'>;
  legs: Leg[];
  share: Share;
}

/** A linear combination of valuations, and perhaps a correction to it that is measured on a part of its share. */
export interface Combination {
  parts: [Valuation, number][];
  share: Share;
  correction?: Combination;
}

export function alone({ model }: Paths, legs: Leg[]): Combination {
  return { parts: [[{ model, legs, share: EVERY_PATH }, 1]], share: EVERY_PATH };
}

export function legsAndOutputs(outputs: Combination[]): Pick<Program, 'legs' | 'outputs'> {
  const legs: Program['legs'] = [];
  const firstLegs = new Map<Valuation, number>();
  // Legs that share a model also share the noise that it builds.
  const models: Call<'Model'>[] = [];
  const firstLegOf = (valuation: Valuation): number => {
    const known = firstLegs.get(valuation);
    if (known !== undefined) return known;
    const model = models.find((other) => isSame(other, valuation.model)) ?? models[models.push(valuation.model) - 1];
    const share = calls.share(valuation.share);
    firstLegs.set(valuation, legs.length);
    return (
      legs.push(...valuation.legs.map(({ payoff, logFactor }) => ({ payoff, model, logFactor, share }))) -
      valuation.legs.length
    );
  };
  const combined = ({ parts, share }: Combination): Call<'Combination'> => {
    const terms = parts
      .flatMap(([valuation, weight]) =>
        valuation.legs.map((leg, k) => [firstLegOf(valuation) + k, weight * leg.coefficient]),
      )
      .filter(([, coefficient]) => coefficient !== 0);
    return calls.combination({
      share: calls.share(share),
      count: terms.length,
      legs: new Int32Array(terms.map(([leg]) => leg)),
      coefficients: new Float64Array(terms.map(([, coefficient]) => coefficient)),
    });
  };
  return {
    legs,
    outputs: outputs.map((main) => ({
      main: combined(main),
      correction: main.correction && combined(main.correction),
    })),
  };
}

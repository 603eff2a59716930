import * as calls from '../../generated/calls.js';
import type { Dual } from '../../math/dual.js';
import { largest } from '../../math/vector.js';
import { bestLogMass } from '../../methods/drift/mixture.js';
import type { Problem, Region } from '../../methods/problem.js';

/** A part of a payoff is rare if its best region lies this many e-folds below the rest's. */
const RARE = 2;

export function isRareBeside(part: Region[], rest: Region[]): boolean {
  return bestLogMass(part) < bestLogMass(rest) - RARE;
}

/**
 * A known amount, plus or minus problems on one law. Where a rare event alone makes a price uncertain,
 * plain paths show no variance and so too small an error. Set apart, the event gets a drift of its own.
 */
export function besideKnown(known: Dual, parts: [sign: number, problem: Problem][]): Problem {
  const constant = { payoff: calls.constantPayoff(), logFactor: known.logScale, coefficient: known.value };
  return {
    ...parts[0][1],
    known,
    auxiliary: largest(parts.map(([, { auxiliary = 0 }]) => auxiliary)),
    legs: (centre) => [
      ...parts.flatMap(([sign, problem]) =>
        problem.legs(centre).map((leg) => ({ ...leg, coefficient: sign * leg.coefficient })),
      ),
      constant,
    ],
    regions: () => parts.flatMap(([, problem]) => problem.regions?.() ?? []),
  };
}

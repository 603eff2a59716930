// Times are compared within one run, in turns, so that a busy machine slows every side alike.

import { cpus } from 'node:os';
import { plainAsian } from './plain.js';

export function millisecondsOf(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The median time of each piece of work, warm. Each is given the number of its round, for a seed. */
export function timeInTurns(works: ((round: number) => unknown)[], rounds: number): number[] {
  for (const work of works) {
    for (let spent = 0, round = rounds; spent < 60; round++) spent += millisecondsOf(() => work(round));
  }
  const times = Array.from({ length: rounds }, (_, round) => works.map((work) => millisecondsOf(() => work(round))));
  return works.map((_, k) => median(times.map((round) => round[k])));
}

/** A "plain path" is the time that plain JavaScript takes for one path of 252 fixings. */
export function plainPathMilliseconds(): number {
  return timeInTurns([() => plainAsian(1000, 252, 70)], 21)[0] / 1000;
}

export function describeMachine(): string {
  return `${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}`;
}

/** Three digits, with thousands grouped. */
export function figure(value: number): string {
  return value >= 1e9 ? value.toExponential(1) : value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

// Recomputes the papers' tables through the public API, each figure beside the paper's.
//
//   npm run tables -- [li | ferstl | su-fu | lecture-notes]

import { figure, plainPathMilliseconds } from '../../bench/timing.js';
import { ferstl } from './ferstl.js';
import { lectureNotes } from './lecture-notes.js';
import { li } from './li.js';
import { suFu } from './su-fu.js';

const PAPERS: Record<string, () => void> = { li, ferstl, 'su-fu': suFu, 'lecture-notes': lectureNotes };

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PAPERS);
const unknown = names.find((name) => !Object.hasOwn(PAPERS, name));
if (unknown !== undefined) {
  console.error(`There is no paper named "${unknown}". The papers are ${Object.keys(PAPERS).join(', ')}.`);
  process.exit(2);
}

console.log(`A cell is our figure, then the paper's in brackets. "true" is by quadrature or by formula.
A ! marks a run that did not trust its own error bar.`);
const start = performance.now();
for (const name of names) PAPERS[name]();
const elapsed = performance.now() - start;
console.log(`\nThat took ${figure(elapsed / 1000)} s, or ${figure(elapsed / plainPathMilliseconds())} plain paths.`);

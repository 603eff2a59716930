import { InputError, type Progress, priceAsync } from 'girsanov';
import { type Call, callOf, codeOf } from './call.js';
import { drawPaths, drawRace } from './charts.js';
import { PRESETS } from './fields.js';
import { buildForm, fillForm, readForm, showProblem } from './form.js';
import { byId, element, painted } from './page.js';
import { type Lap, runLaps } from './race.js';
import { showResult, showWarnings } from './result.js';
import { samplePaths } from './sample-paths.js';

const TYPING_MILLISECONDS = 200;
const output = byId('output');
let current = new AbortController();

async function update(): Promise<void> {
  current.abort();
  current = new AbortController();
  const { signal } = current;
  output.ariaBusy = 'true';
  output.classList.add('stale');
  showProblem();
  showWarnings([]);
  try {
    await show(callOf(readForm()), signal);
  } catch (error) {
    if (signal.aborted) return;
    if (output.classList.contains('stale')) byId('run').textContent = 'No price for these inputs.';
    if (!(error instanceof InputError && showProblem(error))) showWarnings([(error as Error).message]);
  }
  output.ariaBusy = 'false';
}

async function show(call: Call, signal: AbortSignal): Promise<void> {
  const onProgress = ({ paths }: Progress): void => {
    byId('run').textContent = `${paths.toLocaleString('en-US')} paths so far…`;
  };
  await painted();
  const start = performance.now();
  const result = await priceAsync(call.contract, call.market, { ...call.options, signal, onProgress });
  showResult(result, performance.now() - start);
  byId('code').textContent = codeOf(call);
  byId('copy').textContent = 'Copy';
  output.classList.remove('stale');
  drawPaths(call, samplePaths(call));
  await race(call, result.paths === 0, signal);
}

async function race(call: Call, isExact: boolean, signal: AbortSignal): Promise<void> {
  const laps = { auto: [] as Lap[], crude: [] as Lap[] };
  const caption = byId('race-caption');
  caption.textContent = 'One second each, on one thread.';
  drawRace(laps);
  for (const method of ['auto', 'crude'] as const) {
    await painted();
    await runLaps(call, method, signal, (lap) => laps[method].push(lap));
    drawRace(laps);
  }
  if (isExact) caption.textContent = 'Here auto has a formula, and so no error.';
  else if (laps.crude.length === 0) caption.textContent = 'In one second, not one crude path paid.';
}

function choose(preset: string | undefined): void {
  for (const button of byId('presets').children) button.ariaPressed = String(button.textContent === preset);
  if (preset) fillForm(PRESETS[preset]);
}

const form = byId('trade');
let typing: ReturnType<typeof setTimeout> | undefined;
buildForm(form);
form.oninput = () => {
  choose(undefined);
  clearTimeout(typing);
  typing = setTimeout(update, TYPING_MILLISECONDS);
};
form.onsubmit = (event) => event.preventDefault();

for (const name of Object.keys(PRESETS)) {
  const onclick = (): void => {
    choose(name);
    update();
  };
  byId('presets').append(element('button', { type: 'button', onclick }, name));
}

byId('copy').onclick = async () => {
  try {
    await navigator.clipboard.writeText(byId('code').textContent ?? '');
    byId('copy').textContent = 'Copied';
  } catch {
    getSelection()?.selectAllChildren(byId('code'));
    byId('copy').textContent = 'Selected';
  }
};

choose(Object.keys(PRESETS)[0]);
// A first run starts the workers, so that the time shown is the price's own.
const { contract, market, options } = callOf(readForm());
priceAsync(contract, market, { ...options, relativeTolerance: 1e-5 }).then(update, update);

// Builds the form, reads it, and shows an error beside its field.

import type { InputError } from 'girsanov';
import { FIELDS, type Field, GROUPS } from './fields.js';
import { byId, element } from './page.js';

const controlOf = (key: string): HTMLInputElement => byId(key) as HTMLInputElement;

function rowOf({ key, label, choices }: Field): HTMLElement {
  const control = choices
    ? element('select', { id: key }, ...choices.map((choice) => element('option', {}, choice)))
    : element('input', { id: key, spellcheck: false, autocapitalize: 'none', placeholder: 'none' });
  control.setAttribute('aria-describedby', `${key}-problem`);
  const problem = element('p', { id: `${key}-problem`, className: 'error', role: 'alert' });
  return element('div', { id: `${key}-row` }, element('label', { htmlFor: key }, label), control, problem);
}

export function buildForm(form: HTMLElement): void {
  for (const [name, fields] of Object.entries(GROUPS)) {
    form.append(element('fieldset', {}, element('legend', {}, name), ...fields.map(rowOf)));
  }
}

export function fillForm(values: Record<string, string>): void {
  for (const { key, initial } of FIELDS) controlOf(key).value = values[key] ?? initial;
}

/** The text of the fields that the chosen kind takes. The others are hidden. */
export function readForm(): Record<string, string> {
  const values: Record<string, string> = {};
  for (const { key, kinds } of FIELDS) {
    const applies = kinds?.includes(controlOf('kind').value) ?? true;
    byId(`${key}-row`).hidden = !applies;
    if (applies) values[key] = controlOf(key).value.trim();
  }
  return values;
}

/** The library speaks of decimals and curves, and the form of percentages. */
function messageFor({ label }: Field, { field, message }: InputError): string {
  const subject = label.endsWith('%') ? 'As a decimal, it' : 'It';
  return subject + message.slice(field.length).replace(', or a curve { times, values }', '');
}

/** Returns whether a field is to blame. With no error, it clears the last one. */
export function showProblem(error?: InputError): boolean {
  const culprit = FIELDS.find(({ key }) => error?.field.split(/[.[]/).includes(key));
  for (const field of FIELDS) {
    const message = field === culprit && error ? messageFor(field, error) : '';
    controlOf(field.key).setAttribute('aria-invalid', String(field === culprit));
    byId(`${field.key}-problem`).textContent = message;
  }
  return culprit !== undefined;
}

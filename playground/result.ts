import type { PriceResult } from 'girsanov';
import { greekLines, priceText } from '../src/cli/output/format.js';
import { nameOf } from '../src/types/method-name.js';
import { byId, element } from './page.js';

export function showResult(result: PriceResult, milliseconds: number): void {
  const [value, error] = priceText(result).split(' ± ');
  byId('price').textContent = value;
  byId('price-error').textContent = error ? `± ${error}` : '';
  byId('run').textContent =
    result.paths === 0
      ? 'Exact, by formula.'
      : `${result.paths.toLocaleString('en-US')} paths in ${Math.ceil(milliseconds)} ms, by ${nameOf(result.method)}.`;
  showWarnings(result.warnings.map(({ message }) => message));
  const greeks = greekLines(result).map(([name, text]) => {
    const [size, half] = text.split(' ± ');
    const spread = element('small', {}, half ? `± ${half}` : 'exact');
    return element('div', {}, element('dt', {}, name), element('dd', {}, size, spread));
  });
  byId('greeks').replaceChildren(...greeks);
}

export function showWarnings(messages: string[]): void {
  byId('warnings').replaceChildren(...messages.map((message) => element('li', {}, message)));
}

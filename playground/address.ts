// The inputs in the page's address. They stand after the #, so no server sees them.

import { FIELDS } from './fields.js';

export function readAddress(): Record<string, string> {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

export function writeAddress(values: Record<string, string>): void {
  const changed = FIELDS.filter(({ key, initial }) => key in values && values[key] !== initial);
  const query = new URLSearchParams(changed.map(({ key }) => [key, values[key]]));
  history.replaceState(null, '', changed.length > 0 ? `#${query}` : location.pathname + location.search);
}

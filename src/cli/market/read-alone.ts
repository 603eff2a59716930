import { warn } from '../output/terminal.js';
import type { Moment } from '../trade/dates.js';
import type { Field } from '../trade/fields.js';
import { fieldOf } from '../trade/fields.js';
import { readField } from '../trade/request.js';
import type { Conventions } from '../trade/settings.js';
import type { Unit } from '../trade/units.js';

/** One value outside any trade, such as a market file's. `key` names the field that it is read as. */
export function readAlone(
  key: string,
  value: unknown,
  conventions: Conventions,
  asOf: Moment | undefined,
  unit?: Unit,
): unknown {
  const context = {
    ...conventions,
    field: fieldOf(key) as Field,
    column: undefined,
    unit,
    hasAssets: false,
    needsOnlyExtreme: false,
  };
  const caution = (code: string, message: string): void => void (code === 'percent' && warn(message));
  return readField(value, { ...context, calendar: { asOf, observed: 0 }, caution });
}

export { blackScholes, closedForm, geometricAsian } from './closed-form/index.js';
export { type Comparison, compare } from './compare.js';
export type { GuasoniRobertsonDrift, GuasoniRobertsonSettings } from './drift/guasoni-robertson.js';
export {
  type Drift,
  guasoniRobertsonDrift,
  type OptimalDrift,
  optimalDrift,
  strikeDrift,
  suFuDrift,
  suFuGradient,
} from './drift/index.js';
export type { SuFuDrift, SuFuGradientSettings, SuFuSettings } from './drift/su-fu.js';
export { InputError } from './input/error.js';
export { price } from './price.js';
export { priceAsync } from './price-async.js';
export type * from './types.js';

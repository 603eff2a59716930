import { Curve } from '../market/curve.js';
import type { Quotes, Underlying } from '../market/quotes.js';
import { blackScholesModel } from '../models/black-scholes/model.js';
import type { Model } from '../models/model.js';
import { steppedModel } from '../models/stepped/model.js';

/** The model that a market asks for. */
export function modelOf(quotes: Quotes, expiry: number): Model {
  const isLognormal = ({ volatility, dividends }: Underlying): boolean =>
    volatility instanceof Curve && dividends.length === 0;
  return quotes.rate instanceof Curve && quotes.assets.every(isLognormal)
    ? blackScholesModel
    : steppedModel(quotes, expiry);
}

import type { Quotes } from '../market/quotes.js';
import { blackScholesModel } from '../models/black-scholes/model.js';
import type { Model } from '../models/model.js';

/** The model that a market asks for. */
export function modelOf(_quotes: Quotes): Model {
  return blackScholesModel;
}

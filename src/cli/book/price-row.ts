// A row's price depends on that row and the flags alone.

import { type PriceResult, price, type Warning } from 'girsanov';
import { asFieldError, type Givens, type Request, requestOf } from '../trade/request.js';
import type { Conventions } from '../trade/settings.js';

export interface RowTask {
  own: Givens;
  flags: Givens;
  conventions: Conventions;
  flagConventions: Conventions;
}

export type RowReply = { result: PriceResult } | { field: string | undefined; message: string };

export function priceRow({ own, flags, conventions, flagConventions }: RowTask): RowReply {
  try {
    const request = requestOf(own, flags, conventions, flagConventions);
    const { result, leftOut } = withPossibleGreeks(request);
    return { result: { ...result, warnings: [...request.cautions, ...leftOut, ...result.warnings] } };
  } catch (error) {
    const { field, message } = asFieldError(error);
    return { field, message };
  }
}

/** A greek that a trade cannot give costs it neither its price nor its other greeks. */
function withPossibleGreeks({ contract, market, options }: Request): { result: PriceResult; leftOut: Warning[] } {
  try {
    return { result: price(contract, market, options), leftOut: [] };
  } catch (error) {
    if (options.greeks === undefined) throw error;
  }
  const leftOut: Warning[] = [];
  const possible = [...new Set([options.greeks].flat())].filter((greek) => {
    try {
      return price(contract, market, { method: options.method, paths: 1, greeks: [greek] });
    } catch (error) {
      const { field, message } = asFieldError(error);
      leftOut.push({ code: 'greek-left-out', message: `There is no ${greek}: ${field ?? ''} ${message}` });
      return false;
    }
  });
  return { result: price(contract, market, { ...options, greeks: possible }), leftOut };
}

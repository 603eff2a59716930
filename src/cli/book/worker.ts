// Prices one row of a book for each message. A row's price depends on that row and the flags alone.

import { parentPort } from 'node:worker_threads';
import { type PriceResult, price } from 'girsanov';
import { asFieldError, type Givens, requestOf } from '../request.js';
import type { Conventions } from '../values.js';

export interface RowTask {
  own: Givens;
  flags: Givens;
  conventions: Conventions;
  flagConventions: Conventions;
}

export type RowReply = { result: PriceResult } | { field: string | undefined; message: string };

function priceRow({ own, flags, conventions, flagConventions }: RowTask): RowReply {
  try {
    const { contract, market, options, cautions } = requestOf(own, flags, conventions, flagConventions);
    const result = price(contract, market, options);
    return { result: { ...result, warnings: [...cautions, ...result.warnings] } };
  } catch (error) {
    const { field, message } = asFieldError(error);
    return { field, message };
  }
}

parentPort?.on('message', (task: RowTask) => parentPort?.postMessage(priceRow(task)));

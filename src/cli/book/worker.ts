// Prices one row of a book for each message.

import { parentPort } from 'node:worker_threads';
import { priceRow, type RowTask } from './price-row.js';

parentPort?.on('message', (task: RowTask) => parentPort?.postMessage(priceRow(task)));

// Does one row of a book for each message.

import { parentPort } from 'node:worker_threads';
import type { RowTask } from './task.js';
import { runTask } from './task.js';

parentPort?.on('message', (task: RowTask) => parentPort?.postMessage(runTask(task)));

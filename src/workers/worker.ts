// What a worker runs. It is bundled on its own, and is sent the compiled kernel with its first task.

import { Kernel } from '../kernel/kernel.js';
import type { Batch, Program } from '../kernel/program.js';

export interface Task {
  module?: WebAssembly.Module;
  /** Left out if the worker has it loaded already. */
  program?: Program;
  batches: Batch[];
}

const port = (globalThis as { port?: MessagePort }).port ?? (globalThis as unknown as MessagePort);
let kernel: Kernel;

port.onmessage = ({ data: { module, program, batches } }: MessageEvent<Task>) => {
  if (module) kernel = new Kernel(module);
  if (program) kernel.load(program);
  port.postMessage(batches.map((batch) => Array.from(kernel.run(batch))));
};

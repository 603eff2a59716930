import { KERNEL_BASE64 } from '../generated/kernel.js';
import { type Exports, Kernel } from './kernel.js';

let compiled: WebAssembly.Module | undefined;
let scalars: Exports | undefined;
const idle: Kernel[] = [];

/** Compiled on first use, so that importing the package does no work. */
export function kernelModule(): WebAssembly.Module {
  if (!compiled) {
    const text = atob(KERNEL_BASE64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    compiled = new WebAssembly.Module(bytes);
  }
  return compiled;
}

/** Each run in progress has an instance to itself, so a custom payoff may call `price`. */
export function acquireKernel(): Kernel {
  return idle.pop() ?? new Kernel(kernelModule());
}

export function releaseKernel(kernel: Kernel): void {
  kernel.unload();
  if (idle.length < 4) idle.push(kernel);
}

export function withKernel<T>(work: (kernel: Kernel) => T): T {
  const kernel = acquireKernel();
  try {
    return work(kernel);
  } finally {
    releaseKernel(kernel);
  }
}

/** The scalar functions keep no state, so any instance serves, busy or not. */
export function scalarFunctions(): Exports {
  scalars ??= withKernel((kernel) => kernel.exports);
  return scalars;
}

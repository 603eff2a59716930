import { KERNEL_BASE64 } from '../generated/kernel.js';
import { type Exports, Kernel } from './kernel.js';

let compiled: WebAssembly.Module | undefined;
let scalars: Exports | undefined;
const idle: Kernel[] = [];

/** Compiled on first use, so that importing the package does no work. */
export function kernelModule(): WebAssembly.Module {
  compiled ??= new WebAssembly.Module(fromBase64(KERNEL_BASE64));
  return compiled;
}

/** Where the engine has a native decoder, it spares the first price a cold loop over every byte. */
function fromBase64(encoded: string): Uint8Array<ArrayBuffer> {
  if (globalThis.Buffer) return globalThis.Buffer.from(encoded, 'base64');
  const text = atob(encoded);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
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

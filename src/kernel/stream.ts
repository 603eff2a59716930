import { withKernel } from './pool.js';

const BUFFER = 4096;

/** The kernel's standard normals, one at a time. */
export class NormalStream {
  private buffer: Float32Array = new Float32Array(0);
  private used = 0;

  constructor(
    private readonly seed: number,
    private batch: number,
  ) {}

  next(): number {
    if (this.used === this.buffer.length) {
      this.buffer = withKernel((kernel) => kernel.normals(this.seed, this.batch++, BUFFER));
      this.used = 0;
    }
    return this.buffer[this.used++];
  }
}

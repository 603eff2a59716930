import * as calls from '../../generated/calls.js';
import { type Call, Shape } from '../../generated/interface.js';
import type { Vanilla } from '../vanilla.js';

/** A digital pays 1 in the kernel, and one of no cash goes as a put that cannot pay. */
export function vanillaCall({ sign, strike, cash }: Vanilla): Call<'Vanilla'> {
  if (cash === 0) return calls.vanilla({ sign: -1, strike: 0, shape: Shape.Option });
  return calls.vanilla({ sign, strike, shape: cash ? Shape.Digital : Shape.Option });
}

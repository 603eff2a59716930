/** A call (sign 1) or a put (sign −1) with a fixed strike. With `cash` it is a digital. */
export interface Vanilla {
  sign: number;
  strike: number;
  cash?: number | undefined;
}

import { angle, cos, exp, expm1, log, log1p, sin } from './portable.js';

export class Complex {
  constructor(
    readonly re: number,
    readonly im = 0,
  ) {}

  get size(): number {
    return Math.sqrt(this.re * this.re + this.im * this.im);
  }

  /** this + factor·other. */
  plus(other: Complex, factor = 1): Complex {
    return new Complex(this.re + factor * other.re, this.im + factor * other.im);
  }

  /** factor·this + constant. */
  scaled(factor: number, constant = 0): Complex {
    return new Complex(factor * this.re + constant, factor * this.im);
  }

  times({ re, im }: Complex): Complex {
    return new Complex(this.re * re - this.im * im, this.re * im + this.im * re);
  }

  over({ re, im }: Complex): Complex {
    const square = re * re + im * im;
    return new Complex((this.re * re + this.im * im) / square, (this.im * re - this.re * im) / square);
  }

  /** The root whose real part is not negative. */
  sqrt(): Complex {
    const larger = Math.sqrt((this.size + Math.abs(this.re)) / 2);
    const smaller = larger > 0 ? this.im / (2 * larger) : 0;
    return this.re >= 0 ? new Complex(larger, smaller) : new Complex(Math.abs(smaller), this.im < 0 ? -larger : larger);
  }

  exp(): Complex {
    const size = exp(this.re);
    return new Complex(size * cos(this.im), size * sin(this.im));
  }

  /** (e^z − 1)/z, with all its digits near 0. */
  expm1Ratio(): Complex {
    if (this.size < 1e-100) return new Complex(1);
    const [grown, sine, cosine] = [expm1(this.re), sin(this.im / 2), cos(this.im / 2)];
    return new Complex(grown - 2 * (1 + grown) * sine * sine, 2 * (1 + grown) * sine * cosine).over(this);
  }

  /** ln(1 + z)/z, likewise. */
  log1pRatio(): Complex {
    const { re, im, size } = this;
    if (size < 1e-100) return new Complex(1);
    const logSquare = size < 0.5 ? log1p(re * (2 + re) + im * im) : log((1 + re) * (1 + re) + im * im);
    return new Complex(logSquare / 2, angle(im, 1 + re)).over(this);
  }
}

export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const complex = (re: number, im = 0): Complex => ({ re, im });
export const modulus = (z: Complex): number => Math.hypot(z.re, z.im);
export const conjugate = (z: Complex): Complex => complex(z.re, -z.im);
export const scale = (z: Complex, factor: number): Complex => complex(z.re * factor, z.im * factor);
export const plus = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im);
export const minus = (a: Complex, b: Complex): Complex => complex(a.re - b.re, a.im - b.im);
export const times = (a: Complex, b: Complex): Complex =>
  complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);

/** Each part divided by a real number. Scaling by its reciprocal would round twice. */
export const overReal = (z: Complex, divisor: number): Complex =>
  complex(z.re / divisor, z.im / divisor);

/** Scales twice by |b|, because |b|² may overflow. */
export function over(a: Complex, b: Complex): Complex {
  const inverse = 1 / modulus(b);
  return scale(times(a, scale(conjugate(b), inverse)), inverse);
}

export function squareRoot(z: Complex): Complex {
  const length = Math.sqrt(modulus(z));
  const angle = Math.atan2(z.im, z.re) / 2;
  return complex(length * Math.cos(angle), length * Math.sin(angle));
}

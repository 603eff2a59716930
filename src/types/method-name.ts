import type { Method } from './options.js';

/** A method in a few words, such as "optimal drift + 100 strata". */
export function nameOf(method: Method | string): string {
  if (typeof method === 'string') return method;
  const { sampler, antithetic, drift, control, strata, conditioning, quadrature } = method;
  const parts = [
    sampler !== 'pseudo' && sampler,
    antithetic && 'antithetic',
    drift && `${typeof drift === 'string' ? drift : 'given'} drift`,
    control && `${control} control`,
    strata && `${strata} strata`,
    conditioning,
    quadrature && 'quadrature',
  ];
  return parts.filter(Boolean).join(' + ') || 'crude';
}

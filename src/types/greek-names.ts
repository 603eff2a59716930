// Apart from the input schemas, so that the command line and the playground can share it without bundling those.
export const GREEKS = ['delta', 'gamma', 'vega', 'rho'] as const;

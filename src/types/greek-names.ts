// Apart from the input schemas, so that the command line and the playground can share it without bundling those.
export const GREEKS = ['delta', 'gamma', 'vega', 'rho', 'theta'] as const;

/** Those that each asset has of its own. */
export const ASSET_GREEKS = ['delta', 'gamma', 'vega'] as const;

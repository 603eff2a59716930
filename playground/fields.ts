// The form's fields, and the examples that fill them.

export interface Field {
  /** The library's name for it, which its errors use. */
  key: string;
  label: string;
  initial: string;
  choices?: string[];
  /** The kinds of contract that take it, if not all do. */
  kinds?: string[];
}

const [ASIAN, BARRIER, BASKET] = [['asian'], ['barrier'], ['basket']];

// biome-ignore format: a table
export const GROUPS: Record<string, Field[]> = {
  AnyContract: [
    { key: 'kind', label: 'Kind', initial: 'asian', choices: ['european', 'asian', 'barrier', 'lookback', 'basket'] },
    { key: 'type', label: 'Type', initial: 'call', choices: ['call', 'put'] },
    { key: 'strike', label: 'Strike', initial: '70' },
    { key: 'expiry', label: 'Expiry, years', initial: '1' },
    { key: 'fixings', label: 'Fixings', initial: '252', kinds: ['asian', 'barrier', 'lookback'] },
    { key: 'average', label: 'Average', initial: 'arithmetic', choices: ['arithmetic', 'geometric'], kinds: ASIAN },
    { key: 'barrier', label: 'Barrier', initial: '40', kinds: BARRIER },
    { key: 'direction', label: 'Direction', initial: 'down', choices: ['down', 'up'], kinds: BARRIER },
    { key: 'knock', label: 'Knock', initial: 'in', choices: ['in', 'out'], kinds: BARRIER },
    { key: 'rebate', label: 'Rebate', initial: '', kinds: BARRIER },
    { key: 'of', label: 'Of', initial: 'max', choices: ['sum', 'max', 'min'], kinds: BASKET },
    { key: 'weights', label: 'Weights', initial: '1 1 1', kinds: BASKET },
    { key: 'cashPayout', label: 'Cash payout', initial: '' },
  ],
  AnyMarket: [
    { key: 'spot', label: 'Spot', initial: '50' },
    { key: 'volatility', label: 'Volatility, %', initial: '25' },
    { key: 'rate', label: 'Rate, %', initial: '5' },
    { key: 'dividendYield', label: 'Yield, %', initial: '0' },
    { key: 'correlation', label: 'Correlation', initial: '0.2', kinds: BASKET },
  ],
  Accuracy: [
    { key: 'relativeTolerance', label: 'Tolerance', initial: '1e-4', choices: ['1e-2', '1e-3', '1e-4', '1e-5', '1e-6'] },
    { key: 'seed', label: 'Seed', initial: '0' },
  ],
};

export const FIELDS = Object.values(GROUPS).flat();

// biome-ignore format: a table
export const PRESETS: Record<string, Record<string, string>> = {
  'Asian call': {},
  'One in a billion': { type: 'put', strike: '15', volatility: '40' },
  'Far knock-in': { kind: 'barrier', strike: '55', fixings: '50', barrier: '35', relativeTolerance: '1e-2' },
  'Lookback': { kind: 'lookback', strike: 'floating', fixings: '12', relativeTolerance: '1e-3' },
  'Best of three': { kind: 'basket', strike: '300', spot: '100', volatility: '20', relativeTolerance: '1e-2' },
  'Spread': { kind: 'basket', of: 'sum', weights: '1 -1', strike: '80', spot: '110 100', volatility: '30 20', correlation: '0.6' },
};

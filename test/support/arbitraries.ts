// Random contracts and markets, for the property-based tests.

import fc from 'fast-check';

/** A longer search: PROPERTY_RUNS=5000 PROPERTY_SEED=7 npm test */
export function check(arbitrary, property, runs = 150) {
  const numRuns = Number(process.env.PROPERTY_RUNS ?? runs);
  fc.assert(fc.property(arbitrary, property), {
    seed: Number(process.env.PROPERTY_SEED ?? 1),
    numRuns,
    endOnFailure: true,
  });
}

export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 10_000 })).map((k) => low + ((high - low) * k) / 10_000);
export const logBetween = (low, high) => between(Math.log(low), Math.log(high)).map(Math.exp);
const sometimes = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, arbitrary);

const rate = between(-0.03, 0.12);
const volatility = logBetween(0.03, 0.9);
const rateCurve = fc.tuple(rate, rate, rate).map((values) => ({ times: [0.2, 0.7, 2], values }));
const volatilityCurve = fc.tuple(volatility, volatility, volatility).map(([a, b, c]) => {
  const totals = [0.2 * a * a, 0.2 * a * a + 0.5 * b * b, 0.2 * a * a + 0.5 * b * b + 1.3 * c * c];
  const times = [0.2, 0.7, 2];
  return { times, values: totals.map((total, k) => Math.sqrt(total / times[k])) };
});

export const flatMarket = fc.record({ spot: fc.constant(100), rate, volatility, dividendYield: rate });
export const market = fc.oneof(
  flatMarket,
  fc.record({ spot: fc.constant(100), rate: rateCurve, volatility: volatilityCurve, dividendYield: rateCurve }),
);

/** The stated range: a deviation of up to 20 over three years, and a spot far from every level. */
export const wideMarket = fc.oneof(
  market,
  market,
  fc.record({
    spot: fc.oneof(logBetween(60, 160), logBetween(5, 2000)),
    rate: fc.oneof(rate, between(-1, 1)),
    volatility: fc.oneof(logBetween(1e-3, 1), logBetween(1, 11)),
    dividendYield: rate,
  }),
);

const level = logBetween(65, 150);
const type = fc.constantFrom('call', 'put');
const expiry = logBetween(0.05, 3);

function timed(canBeContinuous) {
  const shares = fc.uniqueArray(fc.integer({ min: 0, max: 20 }), { minLength: 1, maxLength: 8 });
  const fixings = fc.oneof(
    fc.constantFrom(1, 2, 3, 7, 12, 40),
    shares,
    ...(canBeContinuous ? [fc.constant('continuous')] : []),
  );
  const past = sometimes(fc.array(logBetween(80, 125), { minLength: 1, maxLength: 3 }));
  return fc.tuple(expiry, fixings, past).map(([expiry, given, pastFixings]) => ({
    expiry,
    fixings: Array.isArray(given) ? given.toSorted((a, b) => a - b).map((k) => expiry * (k / 20)) : given,
    pastFixings,
  }));
}

function contractOf(kind, terms, timing) {
  return fc.tuple(fc.record({ type, ...terms }), timing).map(([own, times]) => {
    const contract = { kind, ...own, ...times };
    if (contract.strike === 'floating') contract.cashPayout = undefined;
    if (kind === 'asian' && contract.fixings === 'continuous') contract.pastFixings = undefined;
    return contract;
  });
}

const cashPayout = sometimes(fc.constant(5));
const strike = fc.oneof({ arbitrary: level, weight: 3 }, fc.constant('floating'));

export function contracts(canBeContinuous) {
  const timing = timed(canBeContinuous);
  const barrier = { barrier: level, direction: fc.constantFrom('up', 'down'), knock: fc.constantFrom('in', 'out') };
  return {
    european: contractOf('european', { strike: level, cashPayout }, fc.record({ expiry })),
    asian: contractOf(
      'asian',
      { strike, cashPayout, average: fc.constantFrom(undefined, undefined, 'geometric') },
      timing,
    ),
    barrier: contractOf(
      'barrier',
      { strike: level, cashPayout, ...barrier, rebate: sometimes(fc.constant(2)) },
      timing,
    ),
    lookback: contractOf('lookback', { strike, cashPayout }, timing),
  };
}

export function trades(canBeContinuous, markets = market) {
  const { european, asian, barrier, lookback } = contracts(canBeContinuous);
  return fc.tuple(fc.oneof(european, asian, asian, barrier, barrier, lookback), markets);
}

export const basketTrades = fc.integer({ min: 2, max: 5 }).chain((count) => {
  const each = (arbitrary) => fc.array(arbitrary, { minLength: count, maxLength: count });
  return fc
    .record({
      type,
      expiry,
      cashPayout,
      of: fc.constantFrom('sum', 'sum', 'max', 'min'),
      weights: each(fc.constantFrom(1, 1, 1, 0.5, -1)),
      assets: each(fc.record({ spot: logBetween(80, 125), volatility, dividendYield: rate })),
      correlation: fc.oneof(between(-1 / (count - 1), 1), fc.constantFrom(0, 1, -1 / (count - 1))),
      rate,
      offset: between(-40, 40),
    })
    .map(({ assets, correlation, rate, offset, ...terms }) => {
      const amounts = assets.map(({ spot }, k) => spot * terms.weights[k]);
      const today = terms.of === 'sum' ? amounts.reduce((a, b) => a + b) : Math[terms.of](...amounts);
      return [
        { kind: 'basket', ...terms, strike: today + offset },
        { assets, correlation, rate },
      ];
    });
});

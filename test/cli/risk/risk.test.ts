import { blackScholes } from 'girsanov';
import { expect, it } from 'vitest';
import { expectRelative } from '../../support/agree';
import { girsanov } from '../../support/cli';
import { ASIAN_PRICE } from '../../support/reference';

function risk(book, flags = '') {
  const run = girsanov(`risk - --json --workers 0 --rate 5% --vol 25% --expiry 1 ${flags}`.trim(), book);
  return { ...run, totals: run.status < 2 ? JSON.parse(run.stdout) : [] };
}
const exact = (type, strike, spot, volatility = 0.25) =>
  blackScholes({ kind: 'european', type, strike, expiry: 1 }, { spot, rate: 0.05, volatility });
const BOOK = `desk,underlying,spot,side,quantity,kind,type,strike
x,A,100,Buy,10,european,call,100
x,A,100,Sell,4,european,put,90
y,B,50,,-3,european,call,55
y,A,100,,Sell 2,european,call,100
`;

it('sums formula trades as by hand, and greeks for each underlying alone', () => {
  const [total] = risk(BOOK).totals;
  const onA = (key) => 8 * exact('call', 100, 100)[key] - 4 * exact('put', 90, 100)[key];
  const onB = (key) => -3 * exact('call', 55, 50)[key];
  expect(total).toMatchObject({ group: null, shift: { spot: 0, vol: 0 }, trades: 4, failed: 0, converged: true });
  expectRelative(total.value.value, onA('price') + onB('price'), 1e-14);
  expect(Object.keys(total.greeks)).toEqual(['rho', 'theta']);
  for (const key of ['rho', 'theta']) expectRelative(total.greeks[key].value, onA(key) + onB(key), 1e-14);
  for (const key of ['delta', 'gamma', 'vega']) {
    expectRelative(total.underlyings.A[key].value, onA(key), 1e-14);
    expectRelative(total.underlyings.B[key].value, onB(key), 1e-14);
  }
});

it('groups, and moves spots relatively and volatilities absolutely', () => {
  const { totals } = risk(BOOK, '--by underlying --shift spot=-10%,0,10% --shift vol=-2%,2%');
  expect(totals).toHaveLength(12);
  expect(totals[11]).toMatchObject({ group: 'B', shift: { spot: 0.1, vol: 0.02 }, trades: 1 });
  expectRelative(totals[11].value.value, -3 * exact('call', 55, 55, 0.27).price, 1e-13);
  expectRelative(totals[11].greeks.delta.value, -3 * exact('call', 55, 55, 0.27).delta, 1e-13);
});

it('never adds the deltas of unnamed assets with different spots', () => {
  const [{ greeks, underlyings }] = risk('spot,kind,type,strike\n100,european,call,100\n50,european,call,50\n').totals;
  expect([greeks.delta, Object.keys(underlyings)]).toEqual([undefined, ['spot 100', 'spot 50']]);
});

it('gives trades that share a seed the sum of their errors', () => {
  const book = (count) => `spot,kind,type,strike,fixings\n${'50,asian,call,70,252\n'.repeat(count)}`;
  const [one, nine] = [1, 9].map((count) => risk(book(count), '--greeks none').totals[0].value);
  expectRelative(nine.standardError, 9 * one.standardError, 1e-12);
  expect(Math.abs(nine.value - 9 * ASIAN_PRICE)).toBeLessThan(4.5 * nine.standardError);
});

it('has a ladder that is far smoother than its errors', () => {
  const { totals } = risk(
    'spot,kind,type,strike,fixings\n50,asian,call,50,12\n',
    '--method crude --relative-tolerance 2% --greeks none --shift spot=-0.1%,0,0.1%',
  );
  const [down, middle, up] = totals.map(({ value }) => value);
  expect(Math.abs(down.value - 2 * middle.value + up.value)).toBeLessThan(middle.standardError / 20);
});

it('counts a trade that failed, in every scenario, and says so', () => {
  const { totals, status, stderr } = risk(
    `${BOOK}y,B,50,Buy,-1,european,call,55\nx,B,50,,,european,call,55\n`,
    '--by desk --shift vol=0,1%',
  );
  expect(totals.map(({ trades, failed, converged }) => [trades, failed, converged])).toEqual(
    Array(4).fill([2, 1, false]),
  );
  expect(status).toBe(1);
  expect(stderr).toMatch(/line 6.*disagree.*line 7.*required.*totals lack/s);
});

it.each([
  ['--by nothing', 'no such column'],
  ['--shift spot=10', 'percent sign'],
  ['--shift rate=1%', 'must be like'],
])('refuses %s', (flags, message) => {
  expect(risk(BOOK, flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

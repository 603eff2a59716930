// Each kind of contract, by flags and in a book, against the call that it stands for.

import { price } from 'girsanov';
import { expect, it } from 'vitest';
import { girsanov, priceBook, scratchFolder } from '../../support/cli.js';

const { save } = scratchFolder();
const one = { spot: 100, rate: 0.03, volatility: 0.25 };
const two = { rate: 0.03, correlation: 0.5, assets: [100, 50].map((spot) => ({ spot, volatility: 0.25 })) };
const note = {
  kind: 'autocall',
  expiry: 1,
  fixings: 3,
  notional: 100,
  initial: [100, 50],
  callLevel: [null, 1, 0.95],
  coupon: 0.02,
  couponLevel: 0.7,
  protectionLevel: 0.6,
  memory: true,
};
const script = '{ total += mean(spot / initial); }\nif (last) pay(max(total / fixings - strike, 0));';

const BOOK = `kind,type,style,strike,expiry,fixings,exercise,Lower Barrier,upper,spot,corr,notional,initial,call level,coupon,Coupon Barrier,protection level,memory,script,terms
vanilla,put,Bermudan,105,1y,,monthly,,,100,,1000000,,,,,,,,
Double Knock-Out,call,,100,1y,12,,80,130,100,,,,,,,,,,
autocall,,,,1y,3,,,,100 50,0.5,100,100 50,none 100% 95%,2%,70%,60%,yes,,
script,,,,1y,4,,,,100 50,0.5,,,,,,,,"${script}",strike=95%; initial=100 50
`;
const CALLS = [
  [{ kind: 'american', type: 'put', strike: 105, expiry: 1, exercise: 12 }, one],
  [
    { kind: 'double-barrier', type: 'call', strike: 100, expiry: 1, fixings: 12, lower: 80, upper: 130, knock: 'out' },
    one,
  ],
  [note, two],
  [{ kind: 'script', expiry: 1, fixings: 4, script, terms: { strike: 0.95, initial: [100, 50] } }, two],
];
const prices = CALLS.map(([contract, market]) => ({ price: price(contract, market).price }));

it('reads them from CSV, and from JSON', () => {
  expect(priceBook(BOOK, '--rate', '3%', '--vol', '25%').rows).toMatchObject(prices);
  expect(priceBook(JSON.stringify(CALLS.map(([contract, market]) => ({ contract, market })))).rows).toMatchObject(
    prices,
  );
});

it('reads a script from a flag or a file, and says where it is wrong', () => {
  const flags =
    'price --json --kind script --expiry 1 --fixings 4 --spot 100,50 --vol 25% --rate 3% --correlation 0.5 --terms strike=0.95,initial=100,50'.split(
      ' ',
    );
  for (const given of [script, save('note.txt', script)])
    expect(JSON.parse(girsanov([...flags, '--script', given]).stdout)).toMatchObject(prices[3]);
  expect(girsanov([...flags, '--script', 'pay(strik)']).stderr).toContain('--script at line 1, column 5');
});

it("writes theta and each asset's greeks after the first release's columns", () => {
  const [header, , , row] = girsanov('price - --workers 0 --rate 3% --vol 25% --greeks delta,theta', BOOK).stdout.split(
    '\n',
  );
  expect(header).toMatch(/,delta,deltaError,warnings,error,theta,thetaError,deltaByAsset,deltaByAssetError$/);
  expect(row).toContain(
    `"[${price(note, two, { greeks: ['delta', 'theta'] })
      .assetGreeks.map(({ delta }) => delta.value)
      .join('; ')}]"`,
  );
});

it.each([
  ['--kind european --style bermudan', '--exercise is required'],
  ['--kind lookback --fixings 4 --style american', '--style says american'],
])('refuses %s', (flags, message) => {
  expect(girsanov(`price ${flags} --type put --strike 100 --expiry 1 --spot 100 --rate 3% --vol 25%`).stderr).toContain(
    message,
  );
});

import { closedForm, price } from 'girsanov';
import { describe, expect, it } from 'vitest';
import { expectAgrees, expectLogAgrees, expectRelative, expectWithin, refusal } from '../support/agree.js';
import { cases, fixture } from '../support/reference.js';

const quadrature = fixture('quadrature');
const inGroup = (...groups) => cases(quadrature.filter(({ group }) => groups.includes(group)));

describe('quadrature', () => {
  it.each(cases([...quadrature, ...fixture('random-quadrature')]))('auto agrees on %s', (_, row) => {
    expectLogAgrees(price(row.contract, row.market), row.logPrice);
  });

  it.each(cases(quadrature))('the optimal drift alone agrees on %s', (_, row) => {
    expectLogAgrees(price(row.contract, row.market, { method: { drift: 'optimal' }, paths: 100_000 }), row.logPrice);
  });

  it.each(cases(quadrature.filter((row) => closedForm(row.contract, row.market))))('the formula has %s', (_, row) => {
    expectWithin(closedForm(row.contract, row.market).logPrice, row.logPrice, 1e-9);
  });

  it.each(inGroup('headline'))('no rounding shows at 1e-6 on %s', (_, row) => {
    const result = price(row.contract, row.market, { relativeTolerance: 1e-6 });
    expect(result.relativeError).toBeLessThanOrEqual(1e-6);
    expectLogAgrees(result, row.logPrice);
  });

  it.each(inGroup('headline', 'hard'))('four digits take few paths on %s', (_, row) => {
    const result = price(row.contract, row.market, { relativeTolerance: 1e-4 });
    expect(result.paths).toBeLessThan(row.group === 'hard' ? 50_000 : 4000);
    expectLogAgrees(result, row.logPrice);
  });

  it("finds Li's Asian call of 1e-759 to 0.5%, in logarithms", () => {
    const row = quadrature.find(({ group, market }) => group === 'li-asian' && market.volatility === 0.01);
    const result = price(row.contract, row.market, { method: { drift: 'optimal' }, relativeTolerance: 0.005 });
    expect(result).toMatchObject({ price: 0, converged: true });
    expectLogAgrees(result, row.logPrice);
  });
});

it.each(cases(fixture('published')))('agrees with the published %s', (_, row) => {
  const result = price(row.contract, row.market, { paths: 300_000 });
  expect(result.warnings).toEqual([]);
  expectAgrees(result, row.price, row.tolerance);
});

describe('edge cases', () => {
  const rows = fixture('edge-cases');

  it.each(rows.filter((row) => row.refuse))('refuses: $why', ({ contract, market, options, refuse }) => {
    expect(refusal(() => price(contract, market, options)).field).toBe(refuse);
  });

  it.each(rows.filter((row) => !row.refuse))('prices: $why', (row) => {
    for (const method of ['auto', 'crude', { drift: 'optimal' }]) {
      const result = price(row.contract, row.market, { method, paths: 50_000, ...row.options });
      expect(result.converged).toBe(true);
      if (result.standardError === 0) expectRelative(result.price, row.price, 1e-9);
      else expectAgrees(result, row.price, 1e-9 * row.price);
    }
  });
});

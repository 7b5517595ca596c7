import { describe, expect, test } from 'vitest';
import { accumulate } from '../../src/claims/account.js';
import { responseCodes } from '../../src/claims/decision.js';
import { decideUnder, modelClaim } from './engine.js';

/** Bills one family under a plan, and gives each decision's amounts in cents. */
function family(rules) {
  const account = { accumulators: {}, fills: [] };
  return (facts, options) => {
    const { decision, effect } = decideUnder(rules, modelClaim(facts), { account, ...options });
    account.accumulators = accumulate(account.accumulators, effect.added, 1);
    const { amounts, findings, status } = decision;
    return {
      ...amounts,
      ...amounts.accepted,
      status,
      codes: responseCodes(findings),
      notes: findings.map(({ note }) => note),
    };
  };
}

describe('ceilings', () => {
  test.each([
    ['none', 'brand', undefined, 6000, 'DJ'],
    ['standard', 'brand', undefined, 523, 'D8'],
    ['standard', 'brand', '2', 523, 'D8'],
    ['standard', 'brand', '1', 6000, 'DJ'],
    ['mandatory', 'brand', '1', 523, 'D8'],
    ['mandatory', 'generic', undefined, 523, 'DJ'],
  ])('generic: %s prices the %s with selection %s', (generic, product, productSelection, DrugCost, code) => {
    const priced = family({ generic })({ product, productSelection, submitted: { DrugCost: 7000 } });
    expect(priced).toMatchObject({ status: 'B', DrugCost, codes: [code] });
  });

  test.each([
    [99_999, 8000],
    [100_000, 6000],
    [2_000_000, 25_000],
  ])('the upcharge on %i cents follows its tier', (DrugCost, Upcharge) => {
    const upchargeMax = [
      { from: 1000, percent: 6, max: 250 },
      { from: 0, percent: 8 },
    ];
    expect(family({ upchargeMax })({ submitted: { DrugCost, Upcharge: 999_999 } }).Upcharge).toBe(Upcharge);
  });

  test('a service has its own fee in place of the plan’s', () => {
    const priced = family({ feeMax: 8.83 })({
      kind: 'service',
      product: 'review',
      submitted: { ProfFee: 7500 },
    });
    expect(priced).toMatchObject({ ProfFee: 6000, codes: ['DH'] });
  });

  test('each cut and share is explained, in either language', () => {
    const bill = family({ feeMax: 8.83, pharmacyAbsorbs: ['ProfFee'], coinsurance: { percent: 34.8 } });
    const submitted = { ProfFee: 1199 };
    expect(bill({ submitted }).notes).toEqual([
      "Fee cut from 11.99 to the plan's 8.83.",
      '3.16 of the cuts may not be charged to the patient.',
      'Co-insurance of 3.07, at 34.8%.',
    ]);
    expect(bill({ submitted }, { language: 'fr' }).notes).toEqual([
      'Honoraires réduits de 11,99 à 8,83, le maximum du régime.',
      'Une réduction de 3,16 ne peut être facturée au patient.',
      'Coassurance de 3,07, au taux de 34,8 %.',
    ]);
  });
});

describe('shares', () => {
  const shares = { deductible: { amount: 10 }, copay: 5, coinsurance: { percent: 20 } };

  test.each([
    [22, 1000, 500, 700],
    [16, 1000, 500, 100],
    [12, 1000, 200, 0],
    [4, 400, 0, 0],
  ])(
    'an out-of-pocket maximum of %i cuts the last share first',
    (amount, deductibleCents, copayCents, coinsuranceCents) => {
      const bill = family({ ...shares, outOfPocketMax: { amount } });
      expect(bill()).toMatchObject({ deductibleCents, copayCents, coinsuranceCents });
      expect(bill().benefitCents).toBe(5000);
    },
  );

  test('no share is more than what remains', () => {
    expect(family(shares)({ submitted: { DrugCost: 1200 } })).toMatchObject({
      copayCents: 200,
      benefitCents: 0,
    });
  });

  test('after another payer the deductible counts as met, and the maximum by what was paid', () => {
    const bill = family({ ...shares, planMax: { amount: 40 } });
    expect(bill({ paidCents: 4500 })).toMatchObject({
      benefitCents: 500,
      deductibleCents: 0,
      patientPaysCents: 0,
    });
    expect(bill()).toMatchObject({
      deductibleCents: 0,
      benefitCents: 3500,
      overMaximumCents: 100,
      codes: ['KV'],
    });
  });

  test('what another payer leaves fills the deductible first', () => {
    const priced = family(shares)({ paidCents: 1000 });
    expect(priced).toMatchObject({
      benefitCents: 2800,
      deductibleCents: 1000,
      copayCents: 200,
      coinsuranceCents: 0,
    });
  });

  test.each([
    ['year', '01-01', '2025-01-01', '2025-12-31', '2026-01-01'],
    ['year', '08-01', '2024-08-01', '2025-07-31', '2025-08-01'],
    ['quarter', '08-01', '2025-11-01', '2026-01-31', '2026-02-01'],
    ['month', '07-15', '2025-12-15', '2026-01-14', '2026-01-15'],
  ])('a %s from %s runs from %s to %s', (period, yearStarts, first, last, next) => {
    const bill = family({ yearStarts, deductible: { amount: 70, period } });
    const taken = [first, next, last].map((serviceDate) => bill({ serviceDate }).deductibleCents);
    expect(taken).toEqual([5000, 5000, 2000]);
  });

  test.each([
    ['person', 5000],
    ['family', 2000],
  ])('a deductible per %s', (per, deductibleCents) => {
    const bill = family({ deductible: { amount: 70, per } });
    bill();
    expect(bill({}, { person: 'luc' })).toMatchObject({ deductibleCents });
  });
});

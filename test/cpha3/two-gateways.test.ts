import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { start } from '../support/gateway.js';
import { claim, reversal } from '../support/messages.js';
import { decisionOf } from '../support/replies.js';
import { bridgeTo, lossyProxy, netOf } from './legacy-host.js';
import { answerOf, claimRecord, headOf, post, reversalRecord } from './records.js';

describe('in front of another gateway, which replays', () => {
  test('a lost answer and a rebill under the same trace number each leave one payment', async () => {
    const upstream = await start();
    const proxy = await lossyProxy(upstream);
    const gateway = await bridgeTo(proxy.url);
    const nets = async () => [await netOf(gateway), await netOf(upstream)];
    const message = claim({ trace: '1', rx: '7' });
    proxy.losses = 1;
    await gateway.send(message);
    await gateway.send(message);
    expect(await nets()).toEqual([4000, 4000]);
    for (const [DrugCost, cents] of [
      [40, 4000],
      [90, 8000],
    ]) {
      await gateway.send(reversal({ trace: '1' }));
      expect(await nets()).toEqual([0, 0]);
      await gateway.send(claim({ trace: '1', rx: '7', amounts: { DrugCost, ProfFee: 10 } }));
      expect(await nets()).toEqual([cents, cents]);
    }
  });

  test('the same claims price the same as they do directly', async () => {
    const yearly = (amount) => ({ amount, period: 'year', per: 'person' });
    const plan = {
      generic: 'standard',
      upchargeMax: [{ from: 0, percent: 8 }],
      feeMax: 8.83,
      pharmacyAbsorbs: ['ProfFee'],
      deductible: yearly(150),
      copay: 2,
      coinsurance: { percent: 20 },
      planMax: yearly(2500),
      maxDaysSupply: 100,
    };
    const [direct, upstream] = [await start({ plan }), await start({ plan })];
    const gateway = await bridgeTo(`${upstream.url}/cpha3`, { pharmacyAbsorbs: ['ProfFee'] });
    const dollars = (max) => fc.nat(max * 100).map((cents) => cents / 100);
    const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
    const options = fc.record({
      din: fc.constantFrom('09900001', '09900002', '09900003', '09900004', '09900005', '09900006'),
      date: fc.integer({ min: 10, max: 28 }).map((day) => `2026-02-${day}`),
      quantity: fc.integer({ min: 1, max: 2000 }).map((tenths) => tenths / 10),
      days: fc.integer({ min: 1, max: 110 }),
      amounts: fc.record({ DrugCost: dollars(300), Upcharge: dollars(30), ProfFee: dollars(15) }),
      payee: fc.constantFrom('provider', 'subscriber'),
      interventions: fc.constantFrom([], ['UA'], ['MV']),
      reasons: fc.constantFrom([], ['488']),
      selection: sometimes(fc.constant('1')),
      previouslyPaid: sometimes(dollars(60)),
    });
    const service = { event: '03', din: '09900010', amounts: { ProfFee: 75 } };
    const seen = new Set();
    for (const one of [service, ...fc.sample(options, { seed: 6, numRuns: 150, unbiased: true })]) {
      const priced = async (at) => ({ ...decisionOf(await at.send(claim(one))), notes: [], reference: '' });
      const expected = await priced(direct);
      const codeCount = expected.codes.length + expected.alerts.length + (expected.status === 'D' ? 1 : 0);
      const codes = codeCount > 5 ? expect.arrayContaining(['DF']) : expected.codes;
      expect(await priced(gateway), JSON.stringify(one)).toEqual({ ...expected, codes });
      for (const mark of [expected.status, ...expected.codes, ...expected.alerts]) seen.add(mark);
    }
    expect([...seen]).toEqual(
      expect.arrayContaining(['B', 'D', 'R', 'D8', 'DH', 'KV', 'D1', 'DX', 'ME', 'A3']),
    );
  });
});

test('a CPhA3 pharmacy reaches a strict FHIR adjudicator', async () => {
  const upstream = await start({ config: { validation: 'strict' } });
  const gateway = await bridgeTo(`${upstream.url}/Claim/$submit`, { kind: 'fhir' });
  const paid = await post(gateway, claimRecord({ rx: 7, at: { 178: '21', 191: '3' } }));
  expect([answerOf(paid.text).pays, await netOf(upstream)]).toEqual([4000, 4000]);
  const undone = await post(gateway, reversalRecord({ rx: 7 }));
  expect([headOf(undone.text).status, await netOf(upstream)]).toEqual(['V', 0]);
});

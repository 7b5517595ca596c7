import { describe, expect, test } from 'vitest';
import {
  ANNE,
  addResource,
  changed,
  claim,
  coded,
  DIN,
  HL7,
  linkTo,
  resourceOf,
  reversal,
} from '../support/messages.js';
import { decisionOf, parametersOf } from '../support/replies.js';
import { open } from './open.js';

const BRAND = { din: '09900002' };
const GENERIC = { din: '09900003', amounts: { DrugCost: 5 } };
const MACROLID = { din: '09900006' };
const PAID = { status: 'A', codes: [] };
const refused = (code) => ({ status: 'R', outcome: 'complete', codes: [code], benefit: 0 });

test('tomorrow is payable only once it has begun in Newfoundland', async () => {
  const { bill } = await open();
  const tomorrow = { date: '2026-03-03' };
  expect(await bill(tomorrow, { now: '2026-03-02T22:29:00-05:00' })).toMatchObject({
    outcome: 'error',
    codes: ['A2'],
  });
  expect(await bill(tomorrow, { now: '2026-03-02T22:30:00-05:00' })).toMatchObject(PAID);
});

test('coverage, the claim window and the days supply each include their last day', async () => {
  const members = [{ ...ANNE, start: '2026-01-01', end: '2026-02-28' }];
  const { bill } = await open({ members, plan: { claimWindowDays: 59, maxDaysSupply: 100 } });
  expect(await bill({ date: '2025-12-31' })).toMatchObject(refused('C2'));
  expect(await bill({ date: '2026-03-01' })).toMatchObject(refused('C3'));
  expect(await bill({ date: '2026-01-01' })).toMatchObject(refused('A1'));
  expect(await bill({ date: '2026-01-02', days: 101 })).toMatchObject(refused('DM'));
  expect(await bill({ date: '2026-01-02', days: 100 })).toMatchObject(PAID);
  expect(await bill({ date: '2026-02-28' })).toMatchObject(PAID);
});

test('a duplicate is the same person, pharmacy, product and day, until it is reversed', async () => {
  const luc = { ...ANNE, firstName: 'Luc', birthDate: '2015-07-09' };
  const { bill, send } = await open({ members: [ANNE, luc] });
  await bill({ trace: '7' });
  expect(await bill()).toMatchObject(refused('A3'));
  for (const other of [{ member: luc }, { pharmacy: 'ON20002' }, { date: '2026-03-01' }]) {
    expect(await bill(other)).toMatchObject(PAID);
  }
  await send(reversal({ trace: '7' }));
  expect(await bill()).toMatchObject(PAID);
  expect(await bill({ interventions: ['UF'] })).toMatchObject(refused('A3'));
  expect((await bill({ interventions: ['MV'] })).notes).toContain('A3 is overridden by intervention MV.');
});

test('a reversal is refused after the window, counted from adjudication', async () => {
  const { bill, send } = await open({ plan: { reversalWindowDays: 7 } });
  await bill({ trace: '7', date: '2026-01-05' });
  const reverseOn = async (day) =>
    parametersOf(await send(reversal({ trace: '7' }), { now: `${day}T12:00:00Z` }));
  expect(await reverseOn('2026-03-10')).toMatchObject({ ResponseStatus: 'R', ResponseCodes: ['A1'] });
  expect(await reverseOn('2026-03-09')).toMatchObject({ ResponseStatus: 'V' });
});

describe('an early refill', () => {
  const plan = { refillAfterPercent: 70 };

  test('is refused across the group and pharmacies, until the day that the note gives', async () => {
    const { bill } = await open({ plan });
    await bill({ ...GENERIC, date: '2026-02-09', pharmacy: 'ON20002' });
    const early = { ...BRAND, date: '2026-03-01' };
    expect(await bill(early)).toMatchObject({
      ...refused('D7'),
      notes: ['Refill too soon: payable from 2026-03-02.'],
    });
    expect((await bill(early, { headers: { 'accept-language': 'fr-CA' } })).notes).toEqual([
      'Renouvellement trop hâtif : payable à partir du 2026-03-02.',
    ]);
    expect(await bill(BRAND)).toMatchObject(PAID);
  });

  test('is judged by the last fill before it, even a short one that has run out', async () => {
    const { bill } = await open({ plan });
    await bill({ date: '2026-02-01', days: 90 });
    expect(await bill({ date: '2026-02-05', days: 5, interventions: ['MR'] })).toMatchObject(PAID);
    expect(await bill()).toMatchObject(PAID);
    expect(await bill({ date: '2026-01-02' })).toMatchObject(PAID);
  });

  test('is not caused by, or found in, a professional service', async () => {
    const { bill } = await open({ plan });
    const service = { event: '03', amounts: { ProfFee: 15 } };
    await bill({ ...service, date: '2026-02-28' });
    expect(await bill({ date: '2026-03-01' })).toMatchObject(PAID);
    expect(await bill(service)).toMatchObject(PAID);
  });
});

describe('drug use review', () => {
  test('looks at supplies that overlap, and never names the other pharmacy', async () => {
    const { bill, send } = await open();
    await bill({ ...GENERIC, date: '2026-01-31', pharmacy: 'ON20002' });
    const blocked = await send(claim({ ...MACROLID, date: '2026-03-01' }));
    expect(decisionOf(blocked)).toMatchObject({ status: 'R', codes: [], alerts: ['ME'] });
    expect(decisionOf(blocked).notes[0]).toBe('Interaction (high) with Generex, on hand until 2026-03-01.');
    const repeated = await send(claim({ ...BRAND, date: '2026-03-01', use: 'predetermination' }));
    expect(decisionOf(repeated)).toMatchObject({ status: 'A', alerts: ['MY'] });
    expect(blocked.text + repeated.text).not.toContain('ON20002');
    expect(await bill({ ...MACROLID, date: '2026-01-01', days: 31 })).toMatchObject({ status: 'R' });
    expect(await bill({ ...MACROLID, date: '2026-01-01', days: 30 })).toMatchObject({ ...PAID, alerts: [] });
    expect(await bill(MACROLID)).toMatchObject({ ...PAID, alerts: [] });
  });

  test.each([
    ['of no stated kind', {}, 'A'],
    ['about the other drug', { code: 'DRG', din: GENERIC.din }, 'A'],
    ['about a third drug', { code: 'DRG', din: '09900001' }, 'R'],
    ['about an allergy', { code: 'ALGY' }, 'R'],
  ])('a mitigated issue %s', async (_, { code, din }, status) => {
    const { bill, send } = await open();
    await bill(GENERIC);
    const message = changed(claim(MACROLID), (bundle) => {
      const patient = linkTo(resourceOf(bundle, 'Patient'));
      const implicated = [linkTo(resourceOf(bundle, 'MedicationRequest'))];
      if (din)
        implicated.push(linkTo(addResource(bundle, { resourceType: 'Medication', code: coded(DIN, din) })));
      const issue = addResource(bundle, {
        resourceType: 'DetectedIssue',
        status: 'final',
        code: code && coded(`${HL7}v3-ActCode`, code),
        patient,
        implicated,
        detail: 'Reviewed with the prescriber.',
        mitigation: [{ action: { text: 'Dose lowered' } }],
      });
      resourceOf(bundle, 'MedicationRequest').detectedIssue = [linkTo(issue)];
    });
    expect(decisionOf(await send(message))).toMatchObject({ status, alerts: ['ME'] });
  });
});

test('configuration replaces a code and its wording', async () => {
  const codes = { notCovered: { code: 'CD', en: '{product} is excluded.' } };
  const { bill } = await open({ adjudicator: { codes } });
  expect(await bill({ din: '09909999' })).toMatchObject({ codes: ['CD'], notes: ['09909999 is excluded.'] });
});

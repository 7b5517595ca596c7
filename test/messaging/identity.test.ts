// The rules of docs/identity.md through real gateways: two instances on one store, in front of each kind of adjudicator.
import { createHash, randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { legacyHost, netOf } from '../cpha3/legacy-host.js';
import { claimRecord, headOf, post, reversalRecord } from '../cpha3/records.js';
import { administer, POSTGRES, SQLITE } from '../ledger/stores.js';
import { start } from '../support/gateway.js';
import { ANNE, changed, claim, IIN, PHARMACY, query, resourceOf, reversal } from '../support/messages.js';
import { decisionOf, focusOf, headerOf, issuesOf, parametersOf } from '../support/replies.js';
import { planAdjudicator } from '../support/setup.js';
import { startChain, upstreamAt } from '../upstream/fhir-rig.js';
import { moduleFor, paidInFull, REVERSED } from '../upstream/own-code.js';

const members = [ANNE, { ...ANNE, clientId: '2' }];
const FIRST = { trace: '901', rx: '700', interventions: ['MV'] };
const renamed = (message) => ({ ...message, identifier: claim().identifier });
const at = (time, message) => ({ ...message, timestamp: `2026-03-02T${time}:00-05:00` });

/** Each gives an adjudicator that pays a claim in full, and its own net in cents if it keeps books. */
const KINDS = {
  plans: async () => ({ adjudicator: planAdjudicator({}) }),
  async module() {
    let cents = 0;
    const own = {
      adjudicate(sent) {
        const result = paidInFull(sent);
        cents += result.decision.amounts.paymentCents;
        return result;
      },
      reverse(paid) {
        cents -= paidInFull(paid.claim).decision.amounts.paymentCents;
        return REVERSED;
      },
    };
    return { adjudicator: moduleFor(own), theirs: () => cents };
  },
  async fhir() {
    const engine = await start({ plan: {}, members });
    return { adjudicator: upstreamAt(engine.url), theirs: () => netOf(engine) };
  },
  async cpha3() {
    const host = await legacyHost();
    const adjudicator = { ...upstreamAt(host.url), kind: 'cpha3' };
    return { adjudicator, theirs: () => host.cents().reduce((sum, cents) => sum + cents, 0) };
  },
};

async function setUp(kind = 'plans', store = SQLITE, config = {}) {
  const { adjudicator, theirs } = await KINDS[kind]();
  const address = await store.create();
  const gateway = await start({
    members,
    config: { store: address, adjudicators: [adjudicator], ...config },
  });
  const other = await start({ folder: gateway.folder });
  return {
    gateway,
    other,
    bill: async (message) => decisionOf(await gateway.send(message)),
    async undo(message) {
      const { ResponseStatus, ResponseCodes } = parametersOf(await other.send(message));
      return [ResponseStatus, ...ResponseCodes].join(' ');
    },
    async dollars() {
      const ours = await netOf(gateway);
      if (theirs) expect(await theirs()).toBe(ours);
      return ours / 100;
    },
    index: (columns) =>
      administer(address, `SELECT ${columns} FROM requests WHERE kind <> 'query' ORDER BY id`),
  };
}

describe.each(
  [
    ['plans', SQLITE],
    ['plans', POSTGRES],
    ['module', POSTGRES],
    ['fhir', SQLITE],
    ['cpha3', SQLITE],
  ].map(([kind, store]) => ({ kind, store, name: store.name })),
)('with $kind on $name', ({ kind, store }) => {
  test('the very same claim is paid once, sent at once in both formats to both instances', async () => {
    const { gateway, other, dollars, undo, bill } = await setUp(kind, store);
    const record = claimRecord({ trace: 901, rx: 700, at: { 200: 'MV' } });
    const [legacy, ...replies] = await Promise.all([
      post(other, record),
      ...[gateway, other, gateway, other, gateway].map((each) => each.send(claim(FIRST))),
    ]);
    const answers = [headOf(legacy.text), ...replies.map(decisionOf)];
    expect(answers.map(({ codes }) => codes.join()).sort()).toEqual(['', 'A3', 'A3', 'A3', 'A3', 'A3']);
    const { reference } = answers.find(({ status }) => status === 'A');
    expect(answers.findLast(({ status }) => status === 'R').notes[0]).toContain(
      `reference number ${reference} `,
    );
    expect(await dollars()).toBe(50);
    expect([await undo(reversal(FIRST)), (await bill(claim(FIRST))).status, await dollars()]).toEqual([
      'V',
      'A',
      50,
    ]);
  });

  test('a stale reversal, and one of a claim that was never paid, leave the rebill alone', async () => {
    const { gateway, dollars, undo, bill } = await setUp(kind, store);
    await bill(claim(FIRST));
    expect(await undo(reversal({ trace: '950', rx: '700' }))).toBe('V');
    await bill(claim({ trace: '902', rx: '700', amounts: { DrugCost: 90 } }));
    issuesOf(await gateway.send(claim({ trace: '903', rx: '700', quantity: -1 })), 422);
    await bill(claim({ trace: '904', rx: '700', member: members[1] }));
    const answers = [];
    for (const trace of ['901', '950', '903', '904'])
      answers.push(await undo(reversal({ trace, rx: '700' })));
    expect(answers).toEqual(['R A9', 'R A9', 'R A8', 'R A8']);
    expect(headOf((await post(gateway, reversalRecord({ trace: 901, rx: 700 }))).text).codes).toEqual(['A9']);
    expect(await dollars()).toBe(90);
  });

  test('of one fill sent at once on two certificates, one is paid', async () => {
    const { gateway, other, dollars } = await setUp(kind, store);
    const replies = await Promise.all(
      [gateway, other].map((each, index) => each.send(claim({ rx: '700', member: members[index] }))),
    );
    expect([replies.map((reply) => decisionOf(reply).codes.join()).sort(), await dollars()]).toEqual([
      ['', 'A3'],
      50,
    ]);
  });

  test('a claim and its reversal that race leave nothing paid', async () => {
    const { dollars, undo, bill } = await setUp(kind, store);
    for (const number of ['1', '2', '3', '4']) {
      const numbers = { trace: number, rx: number };
      await Promise.all([bill(at('10:00', claim(numbers))), undo(at('10:01', reversal(numbers)))]);
    }
    expect(await dollars()).toBe(0);
  });
});

describe('a resend under a new Bundle.identifier', () => {
  test('gets the first response, and keeps it after the reversal', async () => {
    const { gateway, other, undo, dollars, index } = await setUp();
    const request = claim(FIRST);
    const [first, resend] = [await gateway.send(request), renamed(request)];
    const again = await other.send(resend);
    expect([again.text, again.headers['idempotent-replayed']]).toEqual([first.text, 'true']);
    await undo(reversal(FIRST));
    expect([(await gateway.send(resend)).text, await dollars()]).toEqual([first.text, 0]);
    expect((await index('kind, result, trace_number, rx_number, reference_number, date'))[1]).toEqual({
      kind: 'claim',
      result: 'resent',
      trace_number: '901',
      rx_number: '700',
      reference_number: Number(decisionOf(first).reference),
      date: '2026-03-02',
    });
  });

  test('echoes its own identifier where that is what the sender checks', async () => {
    const { gateway } = await setUp('plans', SQLITE, { echo: 'bundle-identifier' });
    const request = claim();
    const [first, resend] = [await gateway.send(request), renamed(request)];
    const again = await gateway.send(resend);
    expect(`urn:uuid:${headerOf(again).response.identifier}`).toBe(resend.identifier.value);
    expect(focusOf(again)).toEqual(focusOf(first));
  });

  test('is another message when its facts differ', async () => {
    const { bill } = await setUp();
    const request = claim(FIRST);
    await bill(request);
    const longer = changed(
      renamed(request),
      (copy) => void resourceOf(copy, 'MedicationDispense').daysSupply.value++,
    );
    expect((await bill(longer)).codes).toEqual(['A3']);
  });

  test('of a reversal does not undo the rebill', async () => {
    const { bill, undo, dollars } = await setUp();
    const request = reversal(FIRST);
    await bill(claim(FIRST));
    await undo(request);
    await bill(claim(FIRST));
    expect([await undo(renamed(request)), await dollars()]).toEqual(['V', 50]);
  });

  test('is not assumed of software that never changes its header ids', async () => {
    const { bill, undo, dollars } = await setUp();
    const [billing, undoing] = [claim(FIRST), reversal(FIRST)];
    for (const _ of [1, 2, 3]) {
      expect([(await bill(renamed(billing))).status, await dollars()]).toEqual(['A', 50]);
      expect([await undo(renamed(undoing)), await dollars()]).toEqual(['V', 0]);
    }
  });

  test.each([
    ['its header id', renamed, []],
    ['new ids', () => claim(FIRST), ['A3']],
  ])('of a claim in doubt, with %s, has the first one paid and nothing more', async (_, resend, codes) => {
    const { gateway, engine, faults, relay } = await startChain();
    const request = claim(FIRST);
    faults.push(() => undefined);
    await gateway.send(request);
    expect(decisionOf(await gateway.send(resend(request))).codes).toEqual(codes);
    expect(relay.seen.map(({ body }) => JSON.parse(body))).toEqual([request, request]);
    expect([await netOf(gateway), await netOf(engine), await gateway.inDoubt('901')]).toEqual([
      4000,
      4000,
      [],
    ]);
  });
});

test('the second certificate pays what the first left', async () => {
  const gateway = await start({ members });
  await gateway.send(claim({ rx: '700' }));
  const second = decisionOf(await gateway.send(claim({ rx: '700', member: members[1], previouslyPaid: 40 })));
  expect([second.payment, await netOf(gateway)]).toEqual([10, 5000]);
});

test('a late copy of a claim that was reversed by reference number is not paid, and a later one is', async () => {
  const { gateway, bill, undo } = await setUp();
  const { reference } = decisionOf(
    await gateway.send(at('10:00', claim(FIRST)), { now: '2026-03-02T10:00:00-05:00' }),
  );
  const later = { now: '2026-03-09T10:00:00-04:00' };
  const written = (time, message) => ({ ...message, timestamp: `2026-03-09T${time}:00-04:00` });
  expect(await undo(written('09:00', reversal({ reference })))).toBe('V');
  expect(decisionOf(await gateway.send(written('08:59', claim(FIRST)), later)).codes).toEqual(['A9']);
  expect((await bill(written('09:01', claim(FIRST)))).status).toBe('A');
});

test('a claim that was converted from CPhA3 has no time to be late by', async () => {
  const { gateway, bill, undo } = await setUp();
  await undo(at('23:00', reversal(FIRST)));
  const converted = await gateway.send(claimRecord({ trace: 901, rx: 700 }), {
    path: '/$convert',
    headers: { 'content-type': 'text/plain' },
  });
  expect((await bill(converted.json)).status).toBe('A');
});

test('a CPhA3 reversal with a mistyped Rx number does not undo another patient’s claim', async () => {
  const { gateway, bill, dollars } = await setUp();
  await bill(claim({ rx: '701', member: members[1] }));
  const codesOf = async (at) => headOf((await post(gateway, reversalRecord({ rx: 701, at }))).text).codes;
  expect([await codesOf({}), await codesOf({ 57: '2        ', 75: '19900101' }), await dollars()]).toEqual([
    ['A8'],
    ['A8'],
    50,
  ]);
  expect([await codesOf({ 57: '2        ', 75: '00000000' }), await dollars()]).toEqual([[], 0]);
});

test('an estimate is never a duplicate to the gateway, and no reversal names it', async () => {
  const { gateway, bill, undo, index } = await setUp('module');
  await bill(claim(FIRST));
  for (const trace of ['901', '902'])
    expect((await bill(claim({ ...FIRST, trace, use: 'predetermination' }))).status).toBe('A');
  await gateway.send(claim({ ...FIRST, trace: '902', use: 'predetermination', quantity: -1 }));
  expect(await undo(reversal({ trace: '902', rx: '700' }))).toBe('V');
  expect((await index('kind, result'))[1]).toEqual({ kind: 'predetermination', result: 'answered' });
});

describe('a claim that got an error is still the one that its reversal names', () => {
  const SECOND = { trace: '902', rx: '700' };
  const spoiled = (change) => (gateway) =>
    gateway.send(changed(claim(SECOND), (copy) => change(resourceOf(copy, 'Claim'), copy)));
  test.each([
    ['invalid R4', spoiled((focus) => Object.assign(focus, { insurance: 7 })), 400],
    [
      'an unknown event',
      spoiled((_, copy) => Object.assign(copy.entry[0].resource.eventCoding, { code: '1' })),
      422,
    ],
    ['a key that was used', (gateway, { identifier }) => gateway.send({ ...claim(SECOND), identifier }), 409],
    [
      'a malformed record',
      (gateway) => post(gateway, claimRecord({ trace: 902, rx: 700, at: { 204: 'x' } })),
      200,
    ],
    [
      'a record with no readable Rx number',
      (gateway) => post(gateway, claimRecord({ trace: 902, at: { 149: 'x' } })),
      200,
    ],
  ])('after %s', async (_, send, status) => {
    const { gateway, bill, undo, dollars, index } = await setUp();
    const first = claim(FIRST);
    await bill(first);
    expect((await send(gateway, first)).status).toBe(status);
    expect([await undo(reversal(SECOND)), await dollars()]).toEqual(['R A8', 50]);
    expect((await index('kind, result, trace_number'))[1]).toEqual({
      kind: 'claim',
      result: 'rejected',
      trace_number: '902',
    });
  });

  test('after an adjudicator that could not be reached', async () => {
    const { gateway, faults } = await startChain();
    await gateway.send(claim(FIRST));
    faults.push(() => ({ status: 429, text: '' }));
    issuesOf(await gateway.send(claim(SECOND)), 503);
    expect([parametersOf(await gateway.send(reversal(SECOND))).ResponseCodes, await netOf(gateway)]).toEqual([
      ['A8'],
      4000,
    ]);
  });

  test.each([
    ['pharmacy', { pharmacies: ['ON20002'] }, 0],
    ['IIN', { pharmacies: '*', iins: ['999002'] }, 0],
    ['nothing', { pharmacies: [PHARMACY], iins: [IIN] }, 1],
  ])('but a client that is wrong in its %s leaves only what it may', async (_, rights, rows) => {
    const key = randomUUID();
    const clients = [{ id: 'a', keySha256: createHash('sha256').update(key).digest('hex'), ...rights }];
    const adjudicators = [planAdjudicator(), { ...planAdjudicator(), iin: '999002' }];
    const { gateway, index } = await setUp('plans', SQLITE, { clients, adjudicators });
    issuesOf(
      await gateway.send(claim({ quantity: -1 }), { headers: { authorization: `Bearer ${key}` } }),
      422,
    );
    expect(await index('id')).toHaveLength(rows);
  });
});

test('every reply is indexed with its numbers, result and codes', async () => {
  const { gateway, bill, undo, index } = await setUp();
  await bill(claim({ trace: '1', rx: '11' }));
  await bill(claim({ trace: '2', rx: '12', din: '09900005' }));
  await bill(claim({ trace: '3', rx: '13', member: { ...ANNE, clientId: '9' } }));
  await gateway.send(claim({ trace: '4', rx: '14', quantity: -1 }));
  await bill(claim({ trace: '1', rx: '11' }));
  for (const trace of ['1', '1', '5']) await undo(reversal({ trace }));
  await gateway.send(reversal({ trace: '6', rx: '16', date: '2026' }));
  await gateway.send(query('30'));
  expect(
    (await index('kind, trace_number, rx_number, result, codes')).map((row) =>
      Object.values(row).join(' ').trim(),
    ),
  ).toEqual([
    'claim 1 11 paid',
    'claim 2 12 denied D1',
    'claim 3 13 rejected C8',
    'claim 4 14 rejected 58',
    'claim 1 11 denied A3',
    'reversal 1 11 reversed',
    'reversal 1  denied A9',
    'reversal 5  unmatched A8',
    'reversal 6 16 rejected 77',
  ]);
});

test('the code that replaces A3 or A8 replaces it in every note of that kind', async () => {
  const codes = { duplicateClaim: { code: 'X3' }, noClaimToReverse: { code: 'X8' } };
  const { bill, undo } = await setUp('plans', SQLITE, { codes });
  await bill(claim(FIRST));
  expect([(await bill(claim(FIRST))).codes, await undo(reversal({ ...FIRST, rx: '1' }))]).toEqual([
    ['X3'],
    'R X8',
  ]);
});

// Doubts that take an earlier ledger format, a crash or a change of configuration to come about.
import { describe, expect, test, vi } from 'vitest';
import { AdjudicatorError } from '../../index.js';
import { purgeExpired } from '../../src/ledger/retention.js';
import { legacyHost, netOf } from '../cpha3/legacy-host.js';
import { claimRecord, post } from '../cpha3/records.js';
import { attempt, intent } from '../ledger/commits.js';
import { administer, SQLITE } from '../ledger/stores.js';
import { run } from '../support/command.js';
import { claim, NOW, PHARMACY, reversal } from '../support/messages.js';
import { decisionOf, issuesOf, parametersOf } from '../support/replies.js';
import { upstreamAt } from './fhir-rig.js';
import { moduleFor, paidInFull, REVERSED, rowsOf, startWith } from './own-code.js';

const FIRST = { trace: '7', rx: '700' };
const LATER_MS = Date.now() + 86_400_000;
const timeOut = () => Promise.reject(new AdjudicatorError('timeout', 'It failed.'));
const answerOf = (reply) =>
  [parametersOf(reply).ResponseStatus, ...parametersOf(reply).ResponseCodes].join(' ');

async function setUp(methods = {}, settings = {}) {
  const own = { adjudicate: vi.fn(paidInFull), reverse: vi.fn(() => REVERSED), ...methods };
  const store = await SQLITE.create();
  const start = (more = {}) => startWith([moduleFor(own, { ...settings, ...more })], { store });
  const gateway = await start();
  return { own, gateway, start, leave: (...given) => leaveIn(gateway, ...given) };
}

/** Writes a message's intent straight into the ledger, as a gateway of format 1 could have left it. */
async function leaveIn({ ledger }, message, changes, leaseMs = 0) {
  const { system, value } = message.identifier;
  const request = { format: 'fhir', bytes: Buffer.from(JSON.stringify(message)) };
  const asked = { pharmacy: PHARMACY, key: `${system}|${value}`, receivedAtMs: Date.parse(NOW), request };
  await attempt(ledger, intent({ ...asked, traceNumber: '7', rxNumber: '700', ...changes }), { leaseMs });
  return message;
}

describe('a reversal in doubt that has no claim', () => {
  test('is never matched in the background, and is closed once nothing stands', async () => {
    const { own, gateway, leave } = await setUp();
    await gateway.send(claim({ trace: '7', rx: '600' }));
    await leave(reversal({ trace: '7' }), { stage: 'reversal-sent' });
    await gateway.checkDoubts(LATER_MS);
    expect([own.reverse.mock.calls, await gateway.inDoubt('7')]).toEqual([[], ['reversal']]);
    await gateway.send(reversal({ trace: '7' }));
    await gateway.checkDoubts(2 * LATER_MS);
    expect([await rowsOf(gateway), await gateway.inDoubt('7')]).toEqual([['claim 7', 'reversal 7'], []]);
  });

  test('is not closed while its claim is in doubt', async () => {
    const { gateway, leave } = await setUp();
    await leave(claim(FIRST));
    await leave(reversal(FIRST), { stage: 'reversal-sent' });
    await gateway.checkDoubts(LATER_MS);
    expect(await gateway.inDoubt('7')).toEqual(['claim', 'reversal']);
  });

  test('is not closed while one of two claims with its trace number stands', async () => {
    const { gateway, leave } = await setUp();
    await gateway.send(claim(FIRST));
    await gateway.send(reversal(FIRST));
    await gateway.send(claim({ trace: '7', rx: '600' }));
    await leave(reversal({ trace: '7' }), { stage: 'reversal-sent' });
    await gateway.checkDoubts(LATER_MS);
    expect(await gateway.inDoubt('7')).toEqual(['reversal']);
  });

  test('ends when its resend finds nothing', async () => {
    const { gateway, leave } = await setUp();
    const request = await leave(reversal(FIRST), { stage: 'reversal-sent' });
    expect([answerOf(await gateway.send(request)), await gateway.inDoubt('7')]).toEqual(['R A8', []]);
  });
});

test('a reversal in doubt is settled under its own key, though an earlier sending of it was answered', async () => {
  const { gateway, leave } = await setUp();
  const first = reversal(FIRST);
  await gateway.send(claim(FIRST));
  await gateway.send(first);
  const second = await leave(
    { ...first, identifier: claim().identifier },
    { stage: 'reversal-sent', claimEntryId: 1 },
  );
  expect([answerOf(await gateway.send(second)), await gateway.inDoubt('7')]).toEqual(['R A9', []]);
});

test('a resend under a new key gets its first answer, though another request is in doubt', async () => {
  const { gateway, leave } = await setUp();
  const first = reversal(FIRST);
  await gateway.send(claim(FIRST));
  await gateway.send(first);
  await leave(claim(FIRST));
  const reply = await gateway.send({ ...first, identifier: claim().identifier });
  expect([answerOf(reply), await gateway.inDoubt('7')]).toEqual(['V', ['claim']]);
});

test('a check does not bill a claim whose doubt was closed while it looked the claim up', async () => {
  const { own, gateway, leave } = await setUp({ lookUp: vi.fn(() => 'not-paid') });
  own.lookUp.mockImplementationOnce(async () => {
    for (const times of [2, 3, 4, 5, 6, 7]) await gateway.checkDoubts(times * LATER_MS);
    return 'paid';
  });
  await leave(claim(FIRST));
  await gateway.checkDoubts(LATER_MS);
  expect([own.adjudicate.mock.calls, await gateway.inDoubt('7')]).toEqual([[], []]);
});

test('a check does not close a doubt that a gateway is working on', async () => {
  const { gateway, leave } = await setUp({ lookUp: () => 'not-paid' });
  await leave(claim(FIRST), {}, 600_000);
  for (const times of [1, 2, 3, 4, 5, 6]) await gateway.checkDoubts(times * LATER_MS);
  expect(await gateway.inDoubt('7')).toEqual(['claim']);
});

test('a record whose payment could not be told is not billed, though another is in doubt', async () => {
  const { own, gateway } = await setUp();
  own.adjudicate.mockImplementationOnce(timeOut);
  await post(gateway, claimRecord({ trace: 7, rx: 700 }));
  await post(gateway, claimRecord({ trace: 8, rx: 700, at: { 204: '999999' } }));
  expect([own.adjudicate.mock.calls.length, await gateway.inDoubt('7')]).toEqual([1, ['claim']]);
});

test('a withdrawn claim that is only being followed up is no doubt to its rebill or its reversal', async () => {
  const { gateway, leave } = await setUp({ withdraw: () => 'not-found' });
  await leave(claim(FIRST));
  const answers = [await gateway.send(reversal(FIRST)), await gateway.send(reversal(FIRST))].map(answerOf);
  await gateway.send(claim(FIRST));
  expect([answers, await rowsOf(gateway)]).toEqual([['V', 'R A9'], ['claim 7']]);
});

test('of two doubts, a correction withdraws the one with its Rx number, and not the one with its trace number', async () => {
  const { own, gateway, leave } = await setUp({ withdraw: vi.fn() });
  await leave(claim({ trace: '8', rx: '600' }), { traceNumber: '8', rxNumber: '600' });
  await leave(claim(FIRST));
  await gateway.send(claim({ trace: '8', rx: '700' }));
  expect(own.withdraw.mock.calls.map(([{ rxNumber }]) => rxNumber)).toEqual(['700']);
});

test('a claim that its own resend has withdrawn is still denied when other answers have expired', async () => {
  const { gateway, leave } = await setUp();
  const request = await leave(claim(FIRST), { stage: 'claim-given-up' });
  await gateway.send(request);
  expect(await purgeExpired(gateway.ledger, 1, Date.parse('2030-01-01'))).toBe(0);
  expect([decisionOf(await gateway.send(request)).codes, await rowsOf(gateway)]).toEqual([['A9'], []]);
});

test('a failed try with its trace number is no reason to bill a claim in order to withdraw it', async () => {
  const { own, gateway, leave } = await setUp();
  own.adjudicate.mockRejectedValueOnce(new AdjudicatorError('unreachable', 'It is down.'));
  await gateway.send(claim(FIRST));
  await leave(claim(FIRST));
  expect([answerOf(await gateway.send(reversal(FIRST))), own.adjudicate.mock.calls.length]).toEqual(['V', 1]);
});

test('a claim that its resend withdraws on a later day keeps its own day, even where it would be billed afresh', async () => {
  const { gateway, leave } = await setUp({ reversesByRxNumber: true });
  const later = { now: '2026-03-05T09:00:00-05:00' };
  await gateway.send(await leave(claim(FIRST), { stage: 'claim-given-up' }), later);
  await gateway.send(claim({ trace: '8', rx: '700' }));
  expect([answerOf(await gateway.send(reversal(FIRST))), await netOf(gateway)]).toEqual(['R A9', 5000]);
});

test('a request gives up waiting for a lease that does not end, and is not sent', async () => {
  const { own, gateway, leave } = await setUp({}, { timeoutMs: 50 });
  await leave(claim(FIRST), {}, 600_000);
  expect(issuesOf(await gateway.send(claim({ rx: '700' })), 504)[0].text).toContain('still unanswered');
  expect([own.adjudicate.mock.calls, own.reverse.mock.calls]).toEqual([[], []]);
});

describe('after a change of configuration that cannot read it', () => {
  // Only a claim with trace number 8 still has a client ID.
  const fields = { clientId: "Bundle.entry.resource.ofType(Claim).identifier.value.where($this = '8')" };

  test('a doubt holds back its correction, and is not billed or closed by the check', async () => {
    const { own, gateway, start } = await setUp({ lookUp: () => 'not-paid' });
    own.adjudicate.mockImplementationOnce(timeOut);
    await gateway.send(claim(FIRST));
    const changed = await start({ fields });
    expect(issuesOf(await changed.send(claim({ trace: '8', rx: '700' })), 502)[0].text).toContain(
      'cannot be read',
    );
    for (const times of [1, 2, 3, 4, 5]) await changed.checkDoubts(times * LATER_MS);
    expect([own.adjudicate.mock.calls.length, await gateway.inDoubt('7')]).toEqual([1, ['claim']]);
  });

  test('the key of a paid claim is not taken for another', async () => {
    const { gateway, start } = await setUp();
    const { identifier } = claim();
    await gateway.send({ ...claim({ trace: '6' }), identifier });
    const changed = await start({ fields });
    issuesOf(await changed.send({ ...claim({ trace: '8' }), identifier }), 409);
  });
});

test('a stored request is not validated again, since the profiles may have changed', async () => {
  const { gateway, leave } = await setUp();
  await leave({ ...claim(FIRST), notAnElement: true });
  expect(answerOf(await gateway.send(reversal(FIRST)))).toBe('V');
});

test('the check goes on after an answer that cannot be used, and stops when the adjudicator is down', async () => {
  const { own, gateway, leave } = await setUp({ lookUp: vi.fn(timeOut).mockReturnValueOnce(7) });
  for (const number of ['1', '2', '3'])
    await leave(claim({ trace: number, rx: number }), { traceNumber: number, rxNumber: number });
  await gateway.checkDoubts(LATER_MS);
  expect(own.lookUp).toHaveBeenCalledTimes(2);
});

describe('the host', () => {
  async function settleTheDoubt({ folder }, verdict) {
    const config = ['--config', `${folder}/gateway.yaml`];
    const { id } = JSON.parse((await run(['ledger', 'in-doubt', '--format', 'ndjson', ...config])).stdout);
    expect((await run(['ledger', 'settle', id, verdict, '--reason', 'Asked', ...config])).code).toBe(0);
  }

  test.each([
    ['claim', 'claim-sent', '--not-paid'],
    ['reversal', 'reversal-sent', '--paid'],
  ])('closes a %s that cannot be read, and it is indexed as one', async (kind, stage, verdict) => {
    const store = await SQLITE.create();
    const gateway = await startWith([{ ...upstreamAt((await legacyHost()).url), kind: 'cpha3' }], { store });
    await leaveIn(gateway, { identifier: claim().identifier }, { stage });
    await settleTheDoubt(gateway, verdict);
    expect(await administer(store, 'SELECT kind, result FROM requests')).toEqual([
      { kind, result: 'failed' },
    ]);
  });

  test.each([
    ['has no claim', undefined, ['claim 7']],
    ['has a claim that was reversed since', 1, ['claim 7', 'reversal 7']],
  ])('makes no entry for a reversal that %s', async (_, claimEntryId, rows) => {
    const store = await SQLITE.create();
    const gateway = await startWith([{ ...upstreamAt((await legacyHost()).url), kind: 'cpha3' }], { store });
    await gateway.send(claim(FIRST));
    if (claimEntryId) await gateway.send(reversal(FIRST));
    await leaveIn(gateway, reversal(FIRST), { stage: 'reversal-sent', claimEntryId });
    await settleTheDoubt(gateway, '--not-paid');
    expect([await rowsOf(gateway), await administer(store, 'SELECT id FROM intents')]).toEqual([rows, []]);
  });
});

import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, describe, expect, it } from 'vitest';
import { delivery, intent, pay, reverse, SCOPE } from './commits.js';
import { ALL_STORES } from './stores.js';

const LONG_MS = 600_000;

describe.each(ALL_STORES)('intents on $name', (store) => {
  let ledger: Awaited<ReturnType<typeof store.open>>;
  const first = intent({ key: 'k', client: 'vendor', rxNumber: '0012', language: 'fr' });
  beforeEach(async () => {
    ledger = await store.open(await store.create());
  });

  it('lease a key to one attempt at a time, and keep the first request', async () => {
    const starts = await Promise.all([
      ledger.startAttempt(first, LONG_MS),
      ledger.startAttempt(first, LONG_MS),
    ]);
    expect(starts).toEqual([{ state: 'started', attempt: 1 }, { state: 'busy' }]);
    await ledger.endAttempt(first, 1, 'keep');
    const resend = intent({ key: 'k', date: '2026-03-09' });
    expect(await ledger.startAttempt(resend, LONG_MS)).toEqual({ state: 'started', attempt: 2 });
    expect(await ledger.findIntent(first)).toEqual({ ...first, attempts: 2 });
    expect(await ledger.findIntent({ ...first, pharmacy: 'PH2' })).toBeUndefined();
  });

  it('pass to a later attempt when the lease runs out, and shut the earlier one out', async () => {
    await ledger.startAttempt(first, 1);
    await sleep(20);
    expect(await ledger.startAttempt(first, LONG_MS)).toEqual({ state: 'started', attempt: 2 });
    await ledger.endAttempt(first, 1, 'drop');
    await ledger.endAttempt(first, 1, 'keep');
    expect(await ledger.startAttempt(first, LONG_MS)).toEqual({ state: 'busy' });
    const answer = delivery({ key: 'k' });
    expect(await ledger.commit({ delivery: answer, settlesAttempt: 1 })).toBe('conflict');
    expect(await ledger.commit({ delivery: answer, settlesAttempt: 2 })).toBe('committed');
    expect(await ledger.findIntent(first)).toBeUndefined();
    expect(await ledger.startAttempt(first, LONG_MS)).toEqual({ state: 'answered' });
  });

  it('start afresh once dropped', async () => {
    await ledger.startAttempt(first, LONG_MS);
    await ledger.endAttempt(first, 1, 'drop');
    expect(await ledger.findIntent(first)).toBeUndefined();
    expect(await ledger.startAttempt(first, LONG_MS)).toEqual({ state: 'started', attempt: 1 });
  });

  it('are found by trace or Rx number, oldest first, in their scope only', async () => {
    const others = [
      { key: 'older', traceNumber: '9', rxNumber: '12', receivedAtMs: 5 },
      { key: 'unrelated', traceNumber: '420' },
      { key: 'foreign', pharmacy: 'PH2' },
    ];
    for (const each of [first, ...others.map(intent)]) await ledger.startAttempt(each, LONG_MS);
    const keys = async (numbers) => (await ledger.findIntents(SCOPE, numbers)).map((found) => found.key);
    expect(await keys({ traceNumber: '42' })).toEqual(['k']);
    expect(await keys({ traceNumber: '42', rxNumber: '012' })).toEqual(['older', 'k']);
  });

  it('to reverse a claim all go when it is reversed', async () => {
    const claims = [await pay(ledger), await pay(ledger)];
    const doubts = claims.map(({ entryId }) => intent({ kind: 'reversal', claimEntryId: entryId }));
    for (const doubt of doubts) await ledger.startAttempt(doubt, LONG_MS);
    await reverse(ledger, claims[0]);
    expect(await ledger.findIntent(doubts[0])).toBeUndefined();
    expect(await ledger.findIntent(doubts[1])).toMatchObject({ claimEntryId: claims[1].entryId });
  });
});

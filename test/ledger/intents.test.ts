import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, describe, expect, it } from 'vitest';
import { doubtIdOf, keyHash } from '../../src/ledger/to-rows.js';
import { answered, attempt, DAY, intent, intentOf, pay, SCOPE } from './commits.js';
import { ALL_STORES } from './stores.js';

const started = (number) => ({ state: 'started', attempt: number });

describe.each(ALL_STORES)('intents on $name', (store) => {
  let ledger: Awaited<ReturnType<typeof store.open>>;
  const first = intent({ key: 'k', client: 'vendor', rxNumber: '0012', language: 'fr' });
  const look = (search, key = 'new') =>
    ledger.findHistory({ ...SCOPE, key }, { from: DAY, to: DAY, ...search }, true);
  beforeEach(async () => {
    ledger = await store.open(await store.create());
  });

  it('lease a key to one attempt at a time, and keep the first request under the latest stage', async () => {
    expect([await attempt(ledger, first), await attempt(ledger, first)]).toEqual([
      started(1),
      { state: 'busy' },
    ]);
    await ledger.endAttempt(first, 1, 0);
    const withdrawal = intent({ key: 'k', date: '2026-03-09', stage: 'claim-given-up' });
    expect(await attempt(ledger, withdrawal, { checks: 3 })).toEqual(started(2));
    expect(await intentOf(ledger, first)).toEqual({
      ...first,
      stage: 'claim-given-up',
      attempts: 2,
      checks: 3,
    });
    expect(await intentOf(ledger, { ...first, pharmacy: 'PH2' })).toBeUndefined();
    expect(await ledger.findIntent(doubtIdOf(keyHash(first)))).toMatchObject({ key: 'k' });
    expect(await ledger.findIntent('0'.repeat(16))).toBeUndefined();
  });

  it('lease the trace number and the Rx number with it, within one pharmacy and IIN', async () => {
    await attempt(ledger, first);
    const stateOf = async (changes) => (await attempt(ledger, intent(changes))).state;
    expect(await stateOf({ traceNumber: '42' })).toBe('busy');
    expect(await stateOf({ traceNumber: '1', rxNumber: '12' })).toBe('busy');
    for (const changes of [
      { traceNumber: '2' },
      { traceNumber: '3' },
      { pharmacy: 'PH2' },
      { iin: '999002' },
    ])
      expect(await stateOf(changes)).toBe('started');
  });

  it('pass to a later attempt when the lease runs out, and shut the earlier one out', async () => {
    await attempt(ledger, first, { leaseMs: 1 });
    await sleep(20);
    expect(await attempt(ledger, first)).toEqual(started(2));
    await ledger.endAttempt(first, 1, 0);
    expect(await attempt(ledger, first)).toEqual({ state: 'busy' });
    const settling = (number) => ({ ...answered({ key: 'k' }), settles: { key: 'k', attempt: number } });
    expect([await ledger.commit(settling(1)), await ledger.commit(settling(2))]).toEqual([
      'conflict',
      'committed',
    ]);
    expect(await intentOf(ledger, first)).toBeUndefined();
    expect(await attempt(ledger, first)).toEqual({ state: 'conflict' });
  });

  it('start afresh once closed under another key, and that record outlives the purge', async () => {
    await attempt(ledger, first);
    const settlement = { by: 'host', reason: 'Asked', atMs: 5.5 };
    const closing = answered(
      { key: 'other', receivedAtMs: 1 },
      { kind: 'claim', result: 'failed', claimDate: DAY },
    );
    await ledger.commit({ ...closing, settles: { key: 'k', attempt: 1 }, settlement });
    expect(await attempt(ledger, first)).toEqual(started(1));
    expect(await ledger.purgeDeliveries(2e12, 9)).toBe(0);
    expect((await look({ traceNumber: '1' })).requests).toMatchObject([
      { result: 'failed', settledBy: 'host' },
    ]);
  });

  it('are found by key, trace number, Rx number or their claim’s reference number, oldest first', async () => {
    const { entryId: claimEntryId, referenceNumber } = await pay(ledger);
    const others = [
      { key: 'older', traceNumber: '9', rxNumber: '12', receivedAtMs: 5, date: '2020-01-01' },
      { key: 'no Rx', traceNumber: '420' },
      { key: 'foreign', pharmacy: 'PH2' },
      { key: 'reversal', stage: 'reversal-sent', traceNumber: '5', rxNumber: '5', claimEntryId },
    ];
    for (const each of [first, ...others.map(intent)]) {
      await attempt(ledger, each);
      await ledger.endAttempt(each, 1, 0);
    }
    const keys = async (...given) => (await look(...given)).intents.map((found) => found.key);
    expect(await keys({ traceNumber: '42' })).toEqual(['k']);
    expect(await keys({ traceNumber: '42', rxNumber: '012' })).toEqual(['older', 'k']);
    expect(await keys({ rxNumber: '' })).toEqual(['no Rx']);
    expect(await keys({ referenceNumber })).toEqual(['reversal']);
    expect(await keys({}, 'older')).toEqual(['older']);
  });

  it('fall due for a check in order, and each check is made once', async () => {
    const later = intent({ key: 'later', traceNumber: '1' });
    await attempt(ledger, later, { checkAtMs: 200 });
    await attempt(ledger, first, { checkAtMs: 900 });
    await ledger.endAttempt(first, 1, 100);
    expect([await ledger.findDueIntent(SCOPE.iin, 99), await ledger.findDueIntent('999002', 999)]).toEqual([
      undefined,
      undefined,
    ]);
    const due = await ledger.findDueIntent(SCOPE.iin, 300);
    expect([due.key, await ledger.startCheck(due, 400), await ledger.startCheck(due, 400)]).toEqual([
      'k',
      true,
      false,
    ]);
    expect(await ledger.findDueIntent(SCOPE.iin, 300)).toMatchObject({ key: 'later' });
    expect(await intentOf(ledger, first)).toMatchObject({ checks: 1 });
  });

  describe('a write that rests on a history', () => {
    const search = {
      traceNumber: '7',
      rxNumber: '70',
      serviceDate: '2026-01-05',
      referenceNumber: 77,
      rxNumberFrom: '2026-02-20',
    };
    const past =
      (summary, changes = {}) =>
      () =>
        ledger.commit(answered(changes, { kind: 'claim', result: 'denied', claimDate: DAY, ...summary }));
    const leaving = (changes) => () => attempt(ledger, intent(changes), { leaseMs: 0 });
    const longAgo = { claimDate: '2026-01-05' };

    it.each([
      ['its trace number', past({ traceNumber: '007' }), true],
      ['its Rx number', past({ rxNumber: '070' }), true],
      [
        'its Rx number and service date, long ago',
        past({ rxNumber: '70', serviceDate: '2026-01-05', ...longAgo }),
        true,
      ],
      ['its Rx number, last week', past({ rxNumber: '70', claimDate: '2026-02-20' }), true],
      ['its trace number, last week', past({ traceNumber: '7', claimDate: '2026-02-20' }), false],
      ['its reference number', past({ referenceNumber: 77, ...longAgo }), true],
      ['its trace number, in doubt', leaving({ traceNumber: '07' }), true],
      ['its Rx number, in doubt', leaving({ rxNumber: '070' }), true],
      ['its key, in doubt', leaving({ key: 'new' }), true],
      ['its numbers, long ago', past({ traceNumber: '7', rxNumber: '70', ...longAgo }), false],
      ['its numbers, as a query', past({ ...search, claimDate: undefined }), false],
      ['its numbers, at another pharmacy', past(search, { pharmacy: 'PH2' }), false],
      ['its numbers, at another IIN', past(search, { iin: '999002' }), false],
      ['its numbers, in doubt at another pharmacy', leaving({ ...search, pharmacy: 'PH2' }), false],
      ['other numbers, in doubt', leaving({ rxNumber: '71' }), false],
    ])('and a request that came since with %s', async (_, happen, isConflict) => {
      const { seen } = await look(search);
      await happen();
      const again = await look(search);
      expect(again.requests.length + again.intents.length).toBe(Number(isConflict));
      const stored = await ledger.commit({ ...answered({ key: 'new' }), seen });
      const { state } = await attempt(
        ledger,
        intent({ key: isConflict ? 'new' : 'newer', traceNumber: '8' }),
        { seen },
      );
      expect([stored, state]).toEqual(isConflict ? ['conflict', 'conflict'] : ['committed', 'started']);
      if (isConflict)
        expect(await ledger.commit({ ...answered({ key: 'new' }), seen: again.seen })).toBe('committed');
    });

    it('and a doubt that was tried again since', async () => {
      await leaving({ key: 'b', traceNumber: '7' })();
      await leaving({ key: 'a', rxNumber: '70' })();
      const { seen } = await look(search);
      expect(await ledger.commit({ ...answered(), seen })).toBe('committed');
      await leaving({ key: 'a', rxNumber: '70' })();
      expect(await ledger.commit({ ...answered(), seen })).toBe('conflict');
    });
  });
});

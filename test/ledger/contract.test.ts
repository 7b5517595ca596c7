import { randomBytes } from 'node:crypto';
import { beforeEach, describe, expect, it } from 'vitest';
import {
  answered,
  claimCommit,
  claimsFound,
  DAY,
  delivery,
  MARCH,
  pay,
  reversalCommit,
  reverse,
  SCOPE,
} from './commits.js';
import { ALL_STORES } from './stores.js';

describe.each(ALL_STORES)('the ledger on $name', (store) => {
  let ledger: Awaited<ReturnType<typeof store.open>>;
  beforeEach(async () => {
    ledger = await store.open(await store.create());
  });
  const account = (family, since = DAY) => ledger.readAccount(SCOPE.iin, family, since);

  describe('deliveries', () => {
    it('come back byte for byte, within their pharmacy and IIN only', async () => {
      const request = { format: 'cpha3', bytes: randomBytes(2 * 1024 * 1024), charset: 'latin1' };
      const sent = delivery({ client: 'vendor', request, response: '\ufeff{"é":"😀\0"}' });
      expect(await ledger.commit({ ...answered(), delivery: sent })).toBe('committed');
      const found = await ledger.findDelivery(sent);
      expect(request.bytes.equals(found.request.bytes)).toBe(true);
      expect({ ...found, request: { ...found.request, bytes: 0 } }).toEqual({
        ...sent,
        request: { ...request, bytes: 0 },
      });
      expect(await ledger.findDelivery({ ...sent, pharmacy: 'PH2' })).toBeUndefined();
      expect(await ledger.findDelivery({ ...sent, iin: '999002' })).toBeUndefined();
    });

    it('take the time of a clock that counts fractions of a millisecond', async () => {
      const sent = delivery({ receivedAtMs: 1_772_463_600_000.75 });
      await ledger.commit({ ...answered(), delivery: sent });
      expect(await ledger.findDelivery(sent)).toMatchObject({ receivedAtMs: 1_772_463_600_000 });
    });

    it('take a key once, and a conflict writes nothing', async () => {
      const first = await claimCommit(ledger, { key: 'k', family: 'A' });
      const second = await claimCommit(ledger, { key: 'k', family: 'B' });
      expect(await Promise.all([ledger.commit(first), ledger.commit(second)])).toEqual([
        'committed',
        'conflict',
      ]);
      expect(await account('B')).toEqual({ version: 0, accumulators: {}, fills: [] });
      expect(await ledger.listRows(MARCH, undefined, 10)).toHaveLength(1);
      expect(await ledger.dailyTotals(MARCH)).toMatchObject([{ count: 1, amountCents: 1000 }]);
    });

    it('are purged when old, a few at a time, unless they made an entry', async () => {
      const paid = await claimCommit(ledger);
      const recent = delivery({ receivedAtMs: 2e12 });
      const old = [1, 2, 3].map((receivedAtMs) => answered({ receivedAtMs }));
      await Promise.all(
        [paid, { ...answered(), delivery: recent }, ...old].map((commit) => ledger.commit(commit)),
      );
      expect(await ledger.purgeDeliveries(2e12, 2)).toBe(2);
      expect(await ledger.purgeDeliveries(2e12, 2)).toBe(1);
      expect(await ledger.findDelivery(old[2].delivery)).toBeUndefined();
      expect(await ledger.findDelivery(recent)).toBeDefined();
      expect(await ledger.findDelivery(paid.delivery)).toBeDefined();
    });
  });

  it.each([
    "'; DROP TABLE entries; -- ? $1",
    'a\0b',
    'a\ud800',
    '\uffff0000',
    '\uffff|',
    'é😀\\"{,}',
    'NULL',
  ])('keeps the text %j as it is', async (text) => {
    const names = { pharmacy: text, carrier: text, group: text, traceNumber: text, rxNumber: text };
    const paid = await pay(ledger, { ...names, key: text, family: text });
    const scope = { ...MARCH, pharmacy: text };
    expect(paid).toMatchObject({ carrier: text, rxNumber: text, record: { account: { family: text } } });
    expect(await ledger.findDelivery({ ...scope, key: text })).toMatchObject({ key: text, pharmacy: text });
    expect(await claimsFound(ledger, scope, { rxNumber: text })).toEqual([paid]);
    expect(await ledger.dailyTotals(scope)).toMatchObject([{ carrier: text, group: text }]);
    expect((await account(text)).fills).toMatchObject([{ pharmacy: text }]);
    expect((await account('a\ufffd')).version).toBe(0);
  });

  it('lets one bad commit fail alone, and names no data', async () => {
    const commits = await Promise.all(['A', 'B', 'C', 'D'].map((family) => claimCommit(ledger, { family })));
    commits[2].entry.amountCents = -1;
    const results = await Promise.allSettled(commits.map((commit) => ledger.commit(commit)));
    expect(results.map((result) => result.value)).toEqual(['committed', 'committed', undefined, 'committed']);
    expect(results[2].reason.name).toBe('StoreError');
    expect(JSON.stringify(results[2].reason, Object.getOwnPropertyNames(results[2].reason))).not.toMatch(
      /Upname|PH1/,
    );
    expect(await ledger.findDelivery(commits[2].delivery)).toBeUndefined();
    expect((await account('C')).version).toBe(0);
    expect(await ledger.dailyTotals(MARCH)).toMatchObject([{ count: 3, amountCents: 3000 }]);
    await ledger.check();
  });

  describe('accounts', () => {
    it('refuse a commit that read an older version', async () => {
      for (const version of [1, 2]) {
        const rivals = await Promise.all(
          ['PH1', 'PH2'].map((pharmacy) => claimCommit(ledger, { family: 'A', pharmacy })),
        );
        const results = await Promise.all(rivals.map((commit) => ledger.commit(commit)));
        expect(results.toSorted()).toEqual(['committed', 'conflict']);
        expect(await ledger.findDelivery(rivals[results.indexOf('conflict')].delivery)).toBeUndefined();
        expect(await account('A')).toMatchObject({ version, accumulators: { deductible: 200 * version } });
      }
    });

    it('hold the unreversed fills, of any pharmacy, that last until the day', async () => {
      await pay(ledger, { family: 'A', pharmacy: 'PH2', serviceDate: '2026-02-01', daysSupply: 29 });
      await pay(ledger, { family: 'A', serviceDate: '2026-02-01', daysSupply: 28 });
      await reverse(ledger, await pay(ledger, { family: 'A' }));
      await pay(ledger, { family: 'A', iin: '999002' });
      await pay(ledger, { family: 'B', daysSupply: 2 ** 31 });
      expect(await account('A')).toEqual({
        version: 4,
        accumulators: { deductible: 400 },
        fills: [
          { person: '01', pharmacy: 'PH2', product: '02240000', serviceDate: '2026-02-01', daysSupply: 29 },
        ],
      });
      expect(await account('A', '2026-03-03')).toMatchObject({ version: 4, fills: [] });
      await pay(ledger, { family: 'B', daysSupply: 0 });
      const days = async (since) => (await account('B', since)).fills.map((fill) => fill.daysSupply).sort();
      expect(await days(DAY)).toEqual([0, 2 ** 31]);
      expect(await days('2999-01-01')).toEqual([2 ** 31]);
    });
  });

  describe('claims', () => {
    it('are found by any of their numbers, oldest first, in their scope only', async () => {
      const first = await pay(ledger, { traceNumber: '000007', rxNumber: '012' });
      const second = await pay(ledger, { traceNumber: '70', rxNumber: '12' });
      await pay(ledger, { traceNumber: '7', rxNumber: '12', pharmacy: 'PH2' });
      await pay(ledger, { traceNumber: '7', rxNumber: '12', date: '2026-03-03' });
      await reverse(ledger, second);
      expect(await claimsFound(ledger, SCOPE, { traceNumber: '07' })).toEqual([first]);
      expect(await claimsFound(ledger, SCOPE, { rxNumber: '00012' })).toEqual([
        first,
        { ...second, reversed: true },
      ]);
      const { referenceNumber } = first;
      expect(await claimsFound(ledger, { ...SCOPE, pharmacy: 'PH2' }, { referenceNumber })).toEqual([]);
    });

    it('are reversed once, and only by their own pharmacy', async () => {
      const paid = await pay(ledger);
      const foreign = await reversalCommit(ledger, paid);
      foreign.delivery.pharmacy = 'PH2';
      await expect(ledger.commit(foreign)).rejects.toThrow(/names no claim/);
      const rivals = [await reversalCommit(ledger, paid), await reversalCommit(ledger, paid, '2026-03-05')];
      expect(await Promise.all(rivals.map((commit) => ledger.commit(commit)))).toEqual([
        'committed',
        'conflict',
      ]);
      expect(await ledger.findDelivery(rivals[1].delivery)).toBeUndefined();
    });
  });

  it('sums by day, kind, payee, carrier and group, past 32 bits', async () => {
    await pay(ledger, { costCents: 9_000_000_200 });
    await reverse(ledger, await pay(ledger, { costCents: 9_000_000_201 }), '2026-03-31');
    await reverse(ledger, await pay(ledger, { payee: 'subscriber', carrier: 'C', group: 'G' }));
    await pay(ledger, { date: '2026-04-01' });
    await pay(ledger, { pharmacy: 'PH2' });
    const named = { date: DAY, payee: 'subscriber', carrier: 'C', group: 'G', count: 1, amountCents: 1000 };
    const totals = await ledger.dailyTotals(MARCH);
    expect(totals).toHaveLength(4);
    expect(totals).toEqual(
      expect.arrayContaining([
        { date: DAY, kind: 'claim', payee: 'provider', count: 2, amountCents: 18_000_000_001 },
        {
          date: '2026-03-31',
          kind: 'prior-reversal',
          payee: 'provider',
          count: 1,
          amountCents: 9_000_000_001,
        },
        { ...named, kind: 'claim' },
        { ...named, kind: 'reversal' },
      ]),
    );
  });

  it('lists rows by day and entry from any position, within the span', async () => {
    const days = ['03-03', '03-01', '02-28', '03-03', '03-01', '04-01', '03-31'];
    for (const [index, day] of days.entries())
      await pay(ledger, { date: `2026-${day}`, traceNumber: `${index}` });
    await pay(ledger, { pharmacy: 'PH2' });
    const all = await ledger.listRows(MARCH, undefined, 99);
    expect(all.map((row) => row.traceNumber)).toEqual(['1', '4', '0', '3', '6']);
    for (const [index, row] of all.entries())
      expect(await ledger.listRows(MARCH, row, 2)).toEqual(all.slice(index + 1, index + 3));
    expect(await ledger.listRows(MARCH, { date: '2026-02-28', entryId: 0 }, 99)).toEqual(all);
    expect(await ledger.listRows(MARCH, { date: '2026-04-01', entryId: 0 }, 99)).toEqual([]);
    expect(await ledger.listRows(MARCH, { date: '2026-03-01', entryId: 10 ** 15 - 1 }, 99)).toEqual(
      all.slice(2),
    );
  });

  it('counts reference numbers from 1 for each IIN, across blocks', async () => {
    const numbers = await Promise.all(Array.from({ length: 2500 }, () => ledger.nextReferenceNumber('1')));
    expect(numbers.toSorted((a, b) => a - b)).toEqual(Array.from({ length: 2500 }, (_, index) => index + 1));
    expect(await ledger.nextReferenceNumber('2')).toBe(1);
  });

  it('finishes the commits under way when it closes, and then refuses', async () => {
    const underWay = Array.from({ length: 50 }, () => ledger.commit(answered()));
    await ledger.close();
    expect(new Set(await Promise.all(underWay))).toEqual(new Set(['committed']));
    for (const call of [ledger.commit(answered()), ledger.findDelivery(delivery()), ledger.check()])
      expect(await call.catch((error) => error.name)).toBe('StoreError');
  });
});

import { randomInt, randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { DURABLE_STORES, SQLITE } from '../ledger/stores.js';
import { simulate } from './simulate.js';

const isLong = import.meta.env.MODE === 'long';
const steps = isLong ? 1000 : 250;
const usualSeeds = isLong ? Array.from({ length: 10 }, () => `${randomInt(1e9)}`) : ['1'];
const seeds = process.env.SEEDS?.split(',') ?? usualSeeds;

/** A run in which one of these never happened has not shown much. */
const EVENTS = [
  ...['claim A', 'claim R A3', 'reversal V', 'reversal R A8', 'reversal R A9'].map((what) => `plan ${what}`),
  ...['claim A', 'claim R A9', 'reversal V', 'reversal R A9'].map((what) => `outside ${what}`),
  ...[409, 502, 503, 504].map((status) => `HTTP ${status}`),
  'replay',
  'response lost',
  'restart',
];

describe.each(DURABLE_STORES)('on $name', ({ create }) => {
  test.each(seeds)(`seed %s agrees with the model for ${steps} steps`, { timeout: 900_000 }, async (seed) => {
    const counts = await simulate({ store: await create(), seed, steps });
    expect(Object.keys(counts)).toEqual(expect.arrayContaining(EVENTS));
  });
});

test.each([
  [
    'the replay check',
    /stored one, byte for byte/,
    (ledger) => ({
      findDelivery: async () => undefined,
      startAttempt: async () => ({ state: 'started', attempt: 1 }),
      async commit({ delivery, ...rest }) {
        const key = (await ledger.findDelivery(delivery)) ? randomUUID() : delivery.key;
        return await ledger.commit({ ...rest, delivery: { ...delivery, key } });
      },
    }),
  ],
  [
    'the intent',
    /it is not in doubt/,
    () => ({ startAttempt: async () => ({ state: 'started', attempt: 1 }) }),
  ],
  [
    'the giving back of a deductible',
    /in no order/,
    (ledger) => ({
      commit: (commit) =>
        ledger.commit(commit.entry?.claimEntryId ? { ...commit, account: undefined } : commit),
    }),
  ],
])('it fails without %s', async (_, finding, sabotage) => {
  await expect(simulate({ store: await SQLITE.create(), seed: '1', steps: 250, sabotage })).rejects.toThrow(
    finding,
  );
});

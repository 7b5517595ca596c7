import { expect, test } from 'vitest';
import { openLedger } from '../../src/ledger/open-ledger.js';
import { purgeExpired } from '../../src/ledger/retention.js';
import { start } from '../support/gateway.js';
import { claim, NOW, query, reversal } from '../support/messages.js';

const daysLater = (days) => Date.parse(NOW) + days * 86_400_000;

test('answers that moved no money are purged after their time, and the others never', async () => {
  const ledger = await openLedger('memory', { folder: '.' });
  const gateway = await start({ ledger });
  const requests = [claim({ trace: '1' }), reversal({ trace: '1' }), claim({ din: '09900005' }), query('30')];
  const replayed = async () => {
    const flags = [];
    for (const request of requests)
      flags.push('idempotent-replayed' in (await gateway.send(request)).headers);
    return flags;
  };
  await replayed();
  expect(await purgeExpired(ledger, 90, daysLater(89))).toBe(0);
  expect(await purgeExpired(ledger, 90, daysLater(91))).toBe(2);
  expect(await replayed()).toEqual([true, true, false, false]);
});

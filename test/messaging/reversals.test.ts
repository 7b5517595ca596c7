import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { start } from '../support/gateway.js';
import { changed, claim, ownId, query, resourceOf, reversal } from '../support/messages.js';
import { decisionOf, issuesOf, parametersOf } from '../support/replies.js';

async function reverse(gateway, keys, options) {
  const { ResponseStatus, ResponseCodes } = parametersOf(await gateway.send(reversal(keys), options));
  return [ResponseStatus, ...ResponseCodes].join(' ');
}

test('never seen, too old and already reversed are told apart, and nothing is credited twice', async () => {
  const gateway = await start({ plan: { reversalWindowDays: 7 } });
  await gateway.send(claim({ trace: '1' }));
  expect(await reverse(gateway, { trace: '2' })).toBe('R A8');
  expect(await reverse(gateway, { trace: '1', date: '2026-03-01' })).toBe('R A8');
  expect(await reverse(gateway, { trace: '1' }, { now: '2026-03-10T10:00:00-04:00' })).toBe('R A1');
  const together = await Promise.all([1, 2, 3].map(() => reverse(gateway, { trace: '1' })));
  expect(together.sort()).toEqual(['R A9', 'R A9', 'V']);
  const [day] = parametersOf(await gateway.send(query('30'))).DailyTotalsByDate;
  expect(day).toMatchObject({ TotalNumberReversalsPayProvider: 1, NetAmtPayProvider: 0 });
});

test('the answer has the reversal’s own date and reference number', async () => {
  const gateway = await start();
  const { reference } = decisionOf(await gateway.send(claim({ trace: '1' })));
  const answer = parametersOf(await gateway.send(reversal({ trace: '1' }), { now: '2026-03-05T03:00:00Z' }));
  expect(answer).toMatchObject({ AdjudicationDate: '2026-03-04', TraceNumber: '1', ResponseStatus: 'V' });
  expect(answer.ReferenceNumber).not.toBe(reference);
});

test('another pharmacy cannot reverse a claim, by any of its numbers', async () => {
  const gateway = await start();
  const { reference } = decisionOf(await gateway.send(claim({ trace: '1', rx: '7' })));
  for (const keys of [{ trace: '1' }, { rx: '7' }, { reference }]) {
    expect(await reverse(gateway, { ...keys, pharmacy: 'ON20002' })).toBe('R A8');
  }
  const sameValueElsewhere = changed(reversal({ trace: '1' }), (message) => {
    resourceOf(message, 'MessageHeader').responsible.identifier.system = 'https://other.example/pharmacy';
  });
  expect(parametersOf(await gateway.send(sameValueElsewhere)).ResponseCodes).toEqual(['A8']);
});

test('the trace number breaks a tie on the Rx number, and the reference number any tie', async () => {
  const gateway = await start();
  await gateway.send(claim({ trace: '1', rx: '7', date: '2026-02-27' }));
  await gateway.send(claim({ trace: '2', rx: '7', date: '2026-02-28' }));
  const { reference } = decisionOf(await gateway.send(claim({ trace: '2', rx: '7' })));
  expect(await reverse(gateway, { rx: '7' })).toBe('R A7');
  expect(await reverse(gateway, { rx: '7', trace: '2' })).toBe('R A7');
  expect(await reverse(gateway, { rx: '0007', trace: '1' })).toBe('V');
  expect(await reverse(gateway, { reference })).toBe('V');
  expect(await reverse(gateway, { trace: '2' })).toBe('V');
  expect(await reverse(gateway, { rx: '7' })).toBe('R A9');
});

test('a refused claim has nothing to reverse', async () => {
  const gateway = await start();
  const { reference } = decisionOf(await gateway.send(claim({ trace: '1', din: '09900005' })));
  expect([await reverse(gateway, { trace: '1' }), await reverse(gateway, { reference })]).toEqual([
    'R A8',
    'R A8',
  ]);
});

test('a claim can be reversed after its member has left the plan', async () => {
  const gateway = await start();
  await gateway.send(claim({ trace: '1' }));
  writeFileSync(
    join(gateway.folder, 'members.csv'),
    'client_id,first_name,last_name,birth_date,plan\n1,Made,Up,1990-01-31,test',
  );
  await gateway.reload();
  expect(decisionOf(await gateway.send(claim())).codes).toEqual(['C8']);
  expect(await reverse(gateway, { trace: '1' })).toBe('V');
});

test.each([
  [{ valueDateTime: '2026-03-03T02:00:00Z' }, { valueInteger: 42 }],
  [{ valueString: '2026-03-02' }, { valueIdentifier: ownId('trace-number', '000042') }],
])('its values are read in any sensible type: %o %o', async (date, trace) => {
  const gateway = await start();
  await gateway.send(claim({ trace: '42' }));
  const request = changed(reversal({}), (message) => {
    resourceOf(message, 'Parameters').parameter = [
      { name: 'AdjudicationDate', ...date },
      { name: 'TraceNumber', ...trace },
    ];
  });
  expect(parametersOf(await gateway.send(request)).ResponseStatus).toBe('V');
});

test('one without a trace number is 422', async () => {
  expect(issuesOf(await (await start()).send(reversal({ trace: '' })), 422)).toContainEqual(
    expect.objectContaining({ fieldCode: '23' }),
  );
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ANNE } from '../support/messages.js';
import { open } from './open.js';

const ASK = { use: 'predetermination' };

function edit(folder, name, change) {
  writeFileSync(join(folder, name), change(readFileSync(join(folder, name), 'utf8')));
}

test('a fault in one file leaves all the old data serving', async () => {
  const { bill, reload, folder } = await open();
  edit(folder, 'formulary.csv', (text) => text.replace('Plainol,covered', 'Plainol,not-covered'));
  edit(folder, 'members.csv', (text) => text.replace('1956-03-23', '03/04/1956'));
  await expect(reload()).rejects.toThrow('members.csv, row 2: birth_date is ambiguous');
  expect((await bill(ASK)).status).toBe('A');
  edit(folder, 'members.csv', (text) => text.replace('03/04/1956', '1956-03-23'));
  await reload();
  expect((await bill(ASK)).codes).toEqual(['D1']);
});

test('a corrected name keeps its deductible and its history', async () => {
  const { bill, reload, folder } = await open({ plan: { deductible: { amount: 70 } } });
  await bill();
  edit(folder, 'members.csv', (text) => text.replace('Anne,Tremblay', 'Annette,Roy'));
  await reload();
  const member = { ...ANNE, firstName: 'Annette', lastName: 'Roy' };
  expect((await bill({ member })).codes).toEqual(['A3']);
  expect((await bill({ member, date: '2026-03-01' })).Deductible).toBe(20);
});

test('claims are answered from the old data while a long file is read', async () => {
  const { bill, reload, folder } = await open();
  await bill(ASK);
  const others = Array.from({ length: 50_000 }, (_, index) => `${index + 1},A,B,1970-01-01,test`);
  edit(folder, 'members.csv', (text) => [text.split('\n')[0], ...others].join('\n'));
  const reloaded = reload();
  expect((await bill(ASK)).status).toBe('A');
  await reloaded;
  expect((await bill(ASK)).codes).toEqual(['C8']);
}, 60_000);

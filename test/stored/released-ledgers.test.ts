// What each release stored, with the configuration that it ran, must work in every later one.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { PACKAGE_VERSION, packagePath } from '../../src/package-files.js';
import { run } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { start } from '../support/gateway.js';
import { claim, query, reversal } from '../support/messages.js';
import { freshDatabase, runSql } from '../support/postgres.js';
import { decisionOf, parametersOf } from '../support/replies.js';

const RELEASES = packagePath('test', 'fixtures', 'ledgers');

async function restore(folder, kind) {
  if (kind === 'sqlite') return `sqlite:${join(folder, 'ledger.db')}`;
  const url = await freshDatabase();
  await runSql(url, readFileSync(join(folder, 'ledger.sql'), 'utf8'));
  return url;
}

afterEach(() => vi.unstubAllEnvs());

test('this version has its ledgers among them', () => {
  expect(readdirSync(RELEASES)).toContain(PACKAGE_VERSION);
});

describe.each(readdirSync(RELEASES))('the ledger of %s', (version) => {
  test.each(['sqlite', 'postgres'])('on %s opens, replays, remembers, reverses and totals', async (kind) => {
    const folder = scratchFolder();
    cpSync(join(RELEASES, version), folder, { recursive: true });
    const store = await restore(folder, kind);
    vi.stubEnv('STORE', store);
    const gateway = await start({ folder });
    const resend = ({ request, path, type }, more = '') =>
      gateway.send(request + more, { path, headers: { 'content-type': type } });
    const today = async () => parametersOf(await gateway.send(query('30'))).DailyTotalsByDate[0];
    const { inDoubt, ...answered } = JSON.parse(readFileSync(join(folder, `${kind}.json`), 'utf8'));

    // With other white space, the stored request has to be read again.
    for (const exchange of Object.values(answered))
      expect((await resend(exchange, '\n')).text).toBe(exchange.response);
    expect(await today()).toMatchObject({
      TotalNumberPayProvider: 3,
      TotalAmtPayProvider: 112,
      TotalAmtReversalsPayProvider: 16,
      NetAmtPayCardholder: 40,
    });
    expect(parametersOf(await gateway.send(query('31'))).Detail.map((row) => row.Amount)).toEqual([
      56, 40, 16, 16, 40,
    ]);

    const estimate = async (options) =>
      decisionOf(await gateway.send(claim({ use: 'predetermination', ...options })));
    expect((await estimate({ din: '09900002' })).codes).toEqual(['A3']);
    expect((await estimate({ din: '09900002', pharmacy: 'ON20002' })).codes).toEqual(['D7']);
    expect(await estimate({ din: '09900004' })).toMatchObject({ status: 'A', Deductible: 0 });

    expect(parametersOf(await gateway.send(reversal({ trace: '13' }))).ResponseCodes).toEqual(['A9']);
    expect(parametersOf(await gateway.send(reversal({ trace: '11' }))).ResponseStatus).toBe('V');
    expect(decisionOf(await gateway.send(claim({ din: '09900002' })))).toMatchObject({
      Deductible: 30,
      payment: 16,
    });
    expect(await today()).toMatchObject({ NetAmtPayProvider: 56 });

    expect([inDoubt.status, decisionOf(await resend(inDoubt)).codes]).toEqual([502, ['D1']]);
    expect((await run(['ledger', 'verify', '--store', store])).code).toBe(0);
  });
});

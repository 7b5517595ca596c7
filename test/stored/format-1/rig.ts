// The frozen format-1 ledger, with its outside adjudicators as they were when the release stopped.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, vi } from 'vitest';
import { createGateway } from '../../../index.js';
import { packagePath } from '../../../src/package-files.js';
import { legacyHost } from '../../cpha3/legacy-host.js';
import { run } from '../../support/command.js';
import { start } from '../../support/gateway.js';
import { NOW, query, TODAY } from '../../support/messages.js';
import { parametersOf } from '../../support/replies.js';
import { connect } from '../../support/send.js';
import { restore } from '../restore.js';
import { IINS } from './history.js';

const FIXTURE = packagePath('test', 'fixtures', 'format-1-doubts');

/** Each step of the history, with its `time`, `request`, `reference` and the `responses` by kind of store. */
export const EXCHANGES = JSON.parse(gunzipSync(readFileSync(join(FIXTURE, 'exchanges.json.gz'))));
export const old = (payer, name) => EXCHANGES.find((one) => one.payer === payer && one.name === name);

/** What a gateway's ledger holds as paid for an Rx number, as the cents of each claim that stands. */
async function standingAt(gateway, iin, rx) {
  const asked = query('31', { iin, start: '2026-03-01', end: TODAY });
  const rows = parametersOf(await gateway.send(asked)).Detail.filter((row) => +row.CurrentRxNumber === rx);
  const centsOf = ({ Amount }) => Math.round(Math.abs(Amount) * 100);
  const standing = rows.filter(({ Kind }) => Kind === 'claim').map(centsOf);
  for (const row of rows.filter(({ Kind }) => Kind !== 'claim'))
    standing.splice(standing.indexOf(centsOf(row)), 1);
  return standing;
}

/** The ledger as the release left it: no gateway has opened it yet. */
export async function oldLedger(kind) {
  const { folder, store } = await restore(FIXTURE, kind);
  const read = (name) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
  const upstream = await createGateway(join(folder, 'upstream.yaml'), { now: () => Date.parse(NOW) });
  onTestFinished(() => upstream.close());
  const host = Object.assign(await legacyHost(), { paid: read('cpha3-books.json') });
  vi.stubEnv('FHIR_URL', `${upstream.url}/Claim/$submit`);
  vi.stubEnv('CPHA3_URL', host.url);

  const config = join(folder, 'gateway.yaml');
  const command = async (...words) => {
    const { code, stdout, stderr } = await run(['ledger', ...words, '--config', config]);
    expect(code, stdout + stderr).toBe(0);
    return stdout;
  };
  const list = async (...words) =>
    (await command(...words, '--format', 'ndjson'))
      .split('\n')
      .flatMap((line) => (line ? [JSON.parse(line)] : []));
  /** The cents of each payment for an Rx number in the adjudicator's own books. */
  const paidOutside = async (payer, rx) => {
    if (payer === 'fhir') return await standingAt(connect(upstream.url), IINS.fhir, rx);
    const paid =
      payer === 'cpha3' ? host.paid : read('module-books.json').payments.filter((one) => one.stands);
    return paid.filter((one) => one.rx === rx).map((one) => one.cents);
  };
  return { folder, store, config, command, list, paidOutside };
}

/** The same, after today's gateway has started on it. */
export async function migrated(kind) {
  const ledger = await oldLedger(kind);
  const gateway = await start({ folder: ledger.folder });
  const standing = (payer, rx) => standingAt(gateway, IINS[payer], rx);
  return { ...ledger, gateway, standing };
}

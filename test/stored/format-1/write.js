// Writes test/fixtures/format-1-doubts with a built release of ledger format 1. What it wrote never changes afterwards.
// Usage: node test/stored/format-1/write.js RELEASE URL
// RELEASE is a built checkout of 376ffe2. The URL is an empty PostgreSQL database that the pg_dump on PATH can read;
// ../write-fixture.js shows how to make one.
import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { dumpPostgres } from '../postgres-dump.js';
import { dinOf, HISTORY, NOT_COVERED } from './history.js';
import { cpha3Host, fhirRelay, moduleBooks } from './outsiders.js';
import { importFrom, requestWriter, send } from './pharmacy.js';

const FIXTURE = fileURLToPath(new URL('../../fixtures/format-1-doubts', import.meta.url));
const [given, postgres] = process.argv.slice(2);
if (!postgres || existsSync(FIXTURE))
  throw new Error('Give a built release and a database. The fixture must not exist yet');
const release = resolve(given);
const { createGateway } = await importFrom(release, 'index.js');
const writeRequest = await requestWriter(release);

// A minute apart, from 08:00, so that all is over when the tests' clock stands at 10:15.
const exchanges = HISTORY.map((step, index) => {
  const clock = new Date(Date.UTC(2026, 0, 1, 8, index)).toISOString().slice(11, 19);
  return { ...step, time: `${step.date}T${clock}-05:00`, responses: {} };
});

function prepareFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'pcs-fixture-'));
  cpSync(fileURLToPath(new URL('setup', import.meta.url)), folder, { recursive: true });
  const covered = new Set(HISTORY.map(({ rx }) => rx).filter((rx) => rx && !NOT_COVERED.includes(rx)));
  const rows = [...covered].sort().map((rx) => `${dinOf(rx)},Product ${rx},covered\n`);
  writeFileSync(join(folder, 'formulary.csv'), `din,name,status\n${rows.join('')}`);
  const released = readFileSync(join(folder, 'released.yaml'), 'utf8');
  writeFileSync(join(folder, 'gateway.yaml'), released.replace(/.*Retired.*\n/, ''));
  return folder;
}

/** Plays the history on one store, with outside adjudicators that start empty. Both stores get the same requests. */
async function play(kind, store) {
  const folder = prepareFolder();
  let [current] = exchanges;
  const now = () => Date.parse(current.time);
  const upstream = await createGateway(join(folder, 'upstream.yaml'), { now });
  const [module, fhir] = [moduleBooks(folder), await fhirRelay(upstream)];
  const cpha3 = await cpha3Host(() => current.date);
  Object.assign(process.env, { STORE: store, FHIR_URL: fhir.url, CPHA3_URL: cpha3.url });
  const gateway = await createGateway(join(folder, 'released.yaml'), { now });

  for (current of exchanges) {
    const { payer, name, format, faults, time, referenceOf } = current;
    const quoted = exchanges.find((other) => other.payer === payer && other.name === referenceOf);
    current.request ??= writeRequest(current, time, quoted?.reference);
    if (faults) ({ module, fhir, cpha3, retired: module })[payer].spoil(faults);
    const { text, result, reference } = await send(gateway, format, current.request);
    assert.equal(result, current.result, `${payer} ${name} got ${result}: ${text}`);
    current.reference ??= reference;
    assert.equal(reference, current.reference, `${payer} ${name} has another reference number on ${kind}`);
    current.responses[kind] = text;
  }
  for (const running of [gateway, fhir, cpha3, upstream]) await running.close();
  writeFileSync(join(folder, 'cpha3-books.json'), JSON.stringify(cpha3.paid));
  return folder;
}

const onSqlite = await play('sqlite', 'sqlite:ledger.db');
const onPostgres = await play('postgres', postgres);
// One set of books then serves both ledgers.
for (const books of ['module-books.json', 'cpha3-books.json'])
  assert.deepEqual(readFileSync(join(onPostgres, books)), readFileSync(join(onSqlite, books)));

writeFileSync(join(onSqlite, 'ledger.sql'), dumpPostgres(postgres));
writeFileSync(
  join(onSqlite, 'exchanges.json.gz'),
  gzipSync(JSON.stringify(exchanges, null, 1), { level: 9 }),
);
cpSync(onSqlite, FIXTURE, { recursive: true });
for (const folder of [onSqlite, onPostgres]) rmSync(folder, { recursive: true });

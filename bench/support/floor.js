// The least that a durable gateway can do: Fastify, parse, and one group-committed insert.
// With --medplum it is the peer stack, which validates with Medplum first.
import Database from 'better-sqlite3';
import { fastify } from 'fastify';

const isPeer = process.argv.includes('--medplum');
let validate = () => {};
if (isPeer) {
  const { indexStructureDefinitionBundle, validateResource } = await import('@medplum/core');
  const { readJson } = await import('@medplum/definitions');
  for (const part of ['types', 'resources'])
    indexStructureDefinitionBundle(readJson(`fhir/r4/profiles-${part}.json`));
  validate = validateResource;
}

const database = new Database(isPeer ? 'peer.db' : 'floor.db');
database.pragma('journal_mode = WAL');
database.pragma('synchronous = FULL');
database.exec('CREATE TABLE messages (key TEXT UNIQUE, request TEXT, response TEXT)');
const insert = database.prepare('INSERT INTO messages VALUES (?, ?, ?)');
const insertAll = database.transaction((rows) => {
  for (const { values } of rows) insert.run(values);
});

let waiting = [];
function commitWaiting() {
  const rows = waiting;
  waiting = [];
  insertAll(rows);
  for (const { resolve } of rows) resolve();
}

const app = fastify();
app.addContentTypeParser('application/fhir+json', { parseAs: 'string' }, (_request, body, done) =>
  done(null, body),
);
app.post('/Claim/$submit', async ({ body }, reply) => {
  const bundle = JSON.parse(body);
  validate(bundle);
  const response = JSON.stringify({ id: bundle.id, system: 'urn:pcs-gateway:response-status', code: 'B' });
  await new Promise((resolve) => {
    if (waiting.push({ values: [bundle.identifier.value, body, response], resolve }) === 1)
      setImmediate(commitWaiting);
  });
  return reply.type('application/fhir+json').send(response);
});
console.error(`listening on ${await app.listen({ host: '127.0.0.1', port: 0 })}`);

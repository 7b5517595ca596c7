// Writes test/fixtures/ledgers/VERSION. Run it once for each release; what it wrote never changes afterwards.
// Usage: npm run build && node test/stored/write-fixture.js URL
// The URL is an empty PostgreSQL database, and the pg_dump on PATH must be able to read it.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createGateway } from '../../dist/index.js';
import { MessageBuilder } from '../../dist/src/client/message-builder.js';
import { PACKAGE_VERSION, packagePath } from '../../dist/src/package-files.js';

const [postgres] = process.argv.slice(2);
const folder = packagePath('test', 'fixtures', 'ledgers', PACKAGE_VERSION);
if (!postgres || existsSync(folder))
  throw new Error('Give a database, for a version that has no fixture yet');
cpSync(packagePath('test', 'stored', 'setup'), folder, { recursive: true });

const build = new MessageBuilder(
  { url: 'https://payer.example', iin: '999001', pharmacy: 'ON10001' },
  () => '2026-03-02T10:15:00-05:00',
);
const member = {
  clientId: '100200300',
  carrier: '11',
  group: 'G1',
  firstName: 'Anne',
  lastName: 'Tremblay',
  birthDate: '1956-03-23',
};
const dispense = (number, product, drugCostCents, more) =>
  build.dispense({
    member,
    product,
    serviceDate: '2026-03-02',
    quantity: 30,
    daysSupply: 30,
    traceNumber: number,
    rxNumber: number,
    price: { drugCostCents },
    ...more,
  });

const REQUESTS = {
  paid: dispense('11', '09900002', 10_000),
  toCardholder: dispense('12', '09900003', 5000, { payee: 'subscriber' }),
  reversed: dispense('13', '09900004', 2000),
  reversal: build.reversal({ traceNumber: '13', adjudicationDate: '2026-03-02' }),
  refused: dispense('14', '09900099', 1000),
  cpha3: readFileSync(packagePath('examples', 'cpha3', 'claim.txt'), 'utf8'),
  inDoubt: dispense('15', '09900002', 700, { iin: '999002' }),
};

async function record(store) {
  process.env.STORE = store;
  const gateway = await createGateway(join(folder, 'gateway.yaml'), {
    now: () => Date.parse('2026-03-02T15:15:00Z'),
  });
  const exchanges = {};
  for (const [name, request] of Object.entries(REQUESTS)) {
    const [path, type] =
      name === 'cpha3' ? ['/cpha3', 'text/plain'] : ['/Claim/$submit', 'application/fhir+json'];
    const reply = await fetch(gateway.url + path, {
      method: 'POST',
      headers: { 'content-type': type },
      body: request,
    });
    exchanges[name] = { path, type, request, status: reply.status, response: await reply.text() };
  }
  await gateway.close();
  return `${JSON.stringify(exchanges, null, 1)}\n`;
}

writeFileSync(join(folder, 'sqlite.json'), await record('sqlite:ledger.db'));
writeFileSync(join(folder, 'postgres.json'), await record(postgres));
const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', '--no-privileges', postgres], {
  encoding: 'utf8',
});
// Without psql's own commands, any client can load it.
writeFileSync(join(folder, 'ledger.sql'), dump.replace(/^(\\|--( |$)).*\n+/gm, ''));

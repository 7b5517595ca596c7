import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { run, serve } from '../support/command.js';
import { ANNE, claim, IIN, NOW, query } from '../support/messages.js';
import { startPostgres } from '../support/postgres.js';
import { decisionOf, parametersOf } from '../support/replies.js';
import { planAdjudicator, writeSetup } from '../support/setup.js';
import { upstreamAt } from '../upstream/fhir-rig.js';

const CLAIMS = import.meta.env.MODE === 'long' ? 10_000 : 1000;
const CLAIMS_A_FAMILY = 10;
const SENDERS = 32;
const UPSTREAM_IIN = '999002';
const PLAN = { deductible: { amount: 120, period: 'year', per: 'family' }, coinsurance: { percent: 20 } };
/** Ten claims of 50.00, less the deductible, at 80%. */
const FAMILY_DOLLARS = 304;

const members = Array.from({ length: CLAIMS / CLAIMS_A_FAMILY }, (_, index) => ({
  ...ANNE,
  clientId: `${index + 1}`,
}));

// Neighbours are of one family, so that the instances contend for its deductible. Every tenth family is upstream's.
// MV overrides the plan's own check for duplicates, which would hide a second payment.
function claimAt(index) {
  const family = Math.floor(index / CLAIMS_A_FAMILY);
  const iin = family % 10 === 0 ? UPSTREAM_IIN : IIN;
  const trace = `${index + 1}`;
  const text = JSON.stringify(claim({ iin, trace, member: members[family], interventions: ['MV'] }));
  return { iin, trace, family, text };
}

async function startCluster() {
  const postgres = await startPostgres();
  onTestFinished(postgres.close);
  const configIn = (folder) => ['--config', join(folder, 'gateway.yaml')];
  const upstreamSetup = {
    plan: PLAN,
    members,
    adjudicator: { iin: UPSTREAM_IIN },
    config: { logLevel: 'error' },
  };
  const upstream = await serve(configIn(writeSetup(upstreamSetup)));
  const adjudicators = [
    planAdjudicator(PLAN),
    upstreamAt(upstream.url, { iin: UPSTREAM_IIN, timeoutMs: 3000 }),
  ];
  const config = configIn(
    writeSetup({ members, config: { store: postgres.url, adjudicators, logLevel: 'error' } }),
  );
  const gateways = await Promise.all([serve(config), serve(config)]);
  const killGateway = async (index) => {
    const [killed, other] = [gateways[index], gateways[1 - index]];
    gateways[index] = other;
    await killed.stop('SIGKILL');
    gateways[index] = await serve(config);
  };
  return { postgres, upstream, gateways, config, killGateway };
}

/** Resends until it is answered, at each instance in turn. */
async function deliver({ gateways }, text, first, failures) {
  for (let tries = 0; ; tries++) {
    const sent = gateways[(first + tries) % 2].send(text, { now: NOW });
    const reply = await sent.catch((error) => ({ status: error.code ?? error.message.split(':')[0] }));
    if (reply.status === 200) return reply;
    expect([502, 503, 504, 'ECONNRESET', 'ECONNREFUSED', 'EPIPE'], reply.text).toContain(reply.status);
    failures[reply.status] = (failures[reply.status] ?? 0) + 1;
    await sleep(100);
  }
}

async function forEachAtOnce(items, action) {
  const entries = items.entries();
  const work = async () => {
    for (const [index, item] of entries) await action(item, index);
  };
  await Promise.all(Array.from({ length: SENDERS }, work));
}

async function paidRows(gateway, iin, days) {
  const { Detail, Cursor } = parametersOf(await gateway.send(query('31', { iin, ...days })));
  expect(Cursor).toBeUndefined();
  return Detail.map((row) => `${row.Kind} ${row.TraceNumber} ${row.Amount}`).sort();
}

test(`${CLAIMS} claims outlive killed gateways and PostgreSQL restarts`, { timeout: 1_200_000 }, async ({
  annotate,
}) => {
  const cluster = await startCluster();
  const { postgres, upstream, gateways, config, killGateway } = cluster;
  const disasters = [
    () => killGateway(0),
    () => postgres.crash().then(postgres.start),
    () => killGateway(1),
    () => postgres.stop().then(postgres.start),
  ];
  const claims = Array.from({ length: CLAIMS }, (_, index) => claimAt(index));
  const failures = {};
  const share = CLAIMS / disasters.length;
  for (const [round, disaster] of disasters.entries()) {
    let striking = Promise.resolve();
    await forEachAtOnce(claims.slice(round * share, (round + 1) * share), async (sent, index) => {
      if (index === share / 2) striking = disaster();
      const copies = index % 7 === 0 ? [0, 1] : [index];
      const replies = await Promise.all(copies.map((first) => deliver(cluster, sent.text, first, failures)));
      expect(replies.at(-1).text).toBe(replies[0].text);
      Object.assign(sent, { answer: replies[0].text, ...decisionOf(replies[0]) });
    });
    await striking;
  }
  await annotate(`Sendings that failed: ${JSON.stringify(failures)}`);
  expect(failures[503], 'Claims met the store while it was down').toBeGreaterThan(0);
  expect(failures.ECONNRESET, 'Claims were under way at a kill').toBeGreaterThan(0);

  await forEachAtOnce(claims, async ({ text, answer }, index) => {
    expect((await deliver(cluster, text, index + 1, {})).text, 'No answer is lost').toBe(answer);
  });
  const answeredRows = (iin) =>
    claims.flatMap((sent) => (sent.iin === iin ? `claim ${sent.trace} ${sent.payment}` : [])).sort();
  expect(await paidRows(gateways[0], IIN)).toEqual(answeredRows(IIN));
  expect(await paidRows(gateways[1], UPSTREAM_IIN)).toEqual(answeredRows(UPSTREAM_IIN));
  const dayAt = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
  expect(await paidRows(upstream, UPSTREAM_IIN, { start: dayAt(-2), end: dayAt(1) })).toEqual(
    answeredRows(UPSTREAM_IIN),
  );

  const familyDollars = members.map(() => 0);
  for (const { family, payment } of claims) familyDollars[family] += payment;
  expect(new Set(familyDollars), 'Each deductible is taken once').toEqual(new Set([FAMILY_DOLLARS]));
  expect(new Set(claims.map(({ iin, reference }) => `${iin} ${reference}`)).size).toBe(CLAIMS);
  expect(await run(['ledger', 'in-doubt', '--format', 'ndjson', ...config])).toMatchObject({
    code: 0,
    stdout: '',
  });
  expect(await run(['ledger', 'verify', ...config])).toMatchObject({ code: 0 });
});

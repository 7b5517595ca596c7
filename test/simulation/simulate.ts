import { expect, onTestFinished } from 'vitest';
import { openLedger } from '../../src/ledger/open-ledger.js';
import { changed } from '../support/messages.js';
import { planAdjudicator, writeSetup } from '../support/setup.js';
import { moduleFor } from '../upstream/own-code.js';
import { auditDoubts, auditQueries, auditRecords, deliveryIdOf } from './audit.js';
import { diceFor } from './dice.js';
import { Instance, LEDGER_CALLS } from './instance.js';
import { DEDUCTIBLE_CENTS, emptyBooks, PATIENT_PERCENT } from './model.js';
import { ENGINE_FAULTS, OutsideEngine } from './outside-engine.js';
import { MEMBERS, OUTSIDE_IIN, Pharmacies } from './pharmacies.js';

const DAYS = 20;
const dayOf = (index) => `2026-03-${String(index + 1).padStart(2, '0')}`;
const PLAN = {
  deductible: { amount: DEDUCTIBLE_CENTS / 100, period: 'month', per: 'family' },
  coinsurance: { percent: PATIENT_PERCENT },
};

/**
 * Two gateways on one store, through `steps` of requests and faults. It throws at the first thing that the model
 * cannot account for, and else gives a count of what happened. `sabotage(ledger)` gives methods to replace.
 */
export async function simulate({ store, seed, steps, sabotage = () => ({}) }) {
  const world = await buildWorld(store, seed, sabotage);
  for (let step = 0; step < steps; step++) {
    world.today = dayOf(Math.floor((step * DAYS) / steps));
    await takeStep(world).catch((error) => {
      throw new Error(`Seed ${seed}, step ${step}: ${error.message}`, { cause: error });
    });
  }
  await settleEverything(world);
  await auditQueries(world, { start: dayOf(0), end: world.today });
  return world.counts;
}

async function buildWorld(store, seed, sabotage) {
  const engine = new OutsideEngine();
  const adjudicators = [planAdjudicator(PLAN), moduleFor(engine, { iin: OUTSIDE_IIN })];
  const folder = writeSetup({
    members: MEMBERS,
    config: { adjudicators, limits: { eventLoopDelayMs: 60_000 } },
  });
  const ledger = await openLedger(store, { folder });
  onTestFinished(() => ledger.close());
  const instances = [new Instance(store, folder, sabotage), new Instance(store, folder, sabotage)];
  for (const instance of instances) await instance.restart();
  const dice = diceFor(seed);
  const counts = {};
  const count = (what) => {
    counts[what] = (counts[what] ?? 0) + 1;
  };
  return {
    engine,
    ledger,
    instances,
    dice,
    counts,
    count,
    books: emptyBooks(),
    pharmacies: new Pharmacies(dice),
  };
}

async function takeStep(world) {
  const { dice, engine, instances } = world;
  const batch = world.pharmacies.nextBatch(world.today);
  const sendings = batch.map((request) => ({
    request,
    instance: dice.pick(instances),
    isLost: dice.chance(8),
  }));
  if (dice.chance(30)) {
    const call = dice.chance(50) ? 'commit' : dice.pick(LEDGER_CALLS);
    sendings[0].instance.fault = { call, after: dice.chance(50), crash: dice.chance(15) };
  }
  while (dice.chance(35)) engine.faults.push(dice.pick(ENGINE_FAULTS));
  await sendTogether(world, sendings);

  for (const instance of instances.filter(({ crashed }) => crashed)) {
    world.count('restart');
    await instance.restart();
  }
  const [reuser, isReused] = [batch[0], dice.chance(5)];
  if (isReused && reuser.record) await reuseKey(world, reuser);
}

async function sendTogether(world, sendings) {
  const { engine, instances } = world;
  const isFaulty = engine.faults.length > 0 || instances.some(({ fault }) => fault);
  world.liveBefore = engine.liveTraces();
  const isDoubtful = sendings.map(({ request: { target } }) => target?.outside && !target.record);
  const replies = await Promise.all(sendings.map((sending) => send(world, sending)));
  engine.faults = [];
  for (const instance of instances) instance.fault = undefined;
  await auditRecords(world);

  for (const [index, reply] of replies.entries()) {
    const { request } = sendings[index];
    world.count(reply ? `HTTP ${reply.status}` : 'response lost');
    if (reply?.status === 200) {
      expect(reply.text === request.record?.text, 'An answer is the stored one, byte for byte').toBe(true);
      if (reply.headers['idempotent-replayed']) world.count('replay');
    } else if (reply) {
      const allowed = [isFaulty && [502, 503, 504], request.spoiled && 502, isDoubtful[index] && 422];
      expect(allowed.flat(), reply.text).toContain(reply.status);
    }
  }
  await auditDoubts(world);
}

async function send({ today, engine }, { request, instance, isLost }) {
  request.days.push(today);
  if (request.spoiled) engine.spoiled.add(request.trace);
  const headers = isLost ? { 'sandbox-fault': 'drop-response' } : {};
  try {
    return await instance.gateway.send(request.message, { now: `${today}T12:00:00-05:00`, headers });
  } catch (error) {
    if (isLost && error.code === 'ECONNRESET') return undefined;
    throw error;
  }
}

async function reuseKey(world, { message }) {
  const other = changed(message, ({ entry: [, { resource }] }) => {
    if (resource.identifier) resource.identifier[0].value = '999999';
    else resource.parameter[1].valueString = '999999';
  });
  expect((await world.instances[0].gateway.send(other)).status, 'A key is not taken for other facts').toBe(
    409,
  );
  world.count('HTTP 409');
}

// With no more faults, resends and reversals must end every doubt, and every answer must still be there.
async function settleEverything(world) {
  const { pharmacies, instances, ledger } = world;
  const sendOne = (request) => sendTogether(world, [{ request, instance: world.dice.pick(instances) }]);
  for (const claim of pharmacies.requests.filter(({ kind, record }) => kind === 'claim' && !record)) {
    await sendOne(claim);
    if (claim.record) continue;
    await sendOne(pharmacies.reversalOf(claim, (await ledger.findIntent(deliveryIdOf(claim))).date));
  }
  for (const instance of instances) await instance.restart();
  for (const request of pharmacies.requests) {
    await sendOne(request);
    expect(request.record, `${request.kind} ${request.trace} is never answered`).toBeDefined();
    expect(await ledger.findIntent(deliveryIdOf(request)), `${request.trace} stays in doubt`).toBeUndefined();
  }
}

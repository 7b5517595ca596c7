import { setTimeout as sleep } from 'node:timers/promises';
import { AdjudicatorError } from '../../src/adjudicators/adjudicator.js';
import { Refusal } from '../../src/claims/refusal.js';
import { StoreError } from '../../src/ledger/ledger.js';
import type { Asked, StoredIntent } from '../../src/ledger/records.js';
import { authorize } from './authorize.js';
import { leaseMsOf, releaseAttempt } from './call-adjudicator.js';
import type { Call, Exchange, Services } from './exchange.js';
import { checkSameRequest, reopenIntent } from './same-request.js';
import { KeyInUse, Turn } from './turn.js';

export interface Answer {
  response: Buffer;
  replayed: boolean;
}

/** A request that was read, until it is answered. */
interface Pending {
  exchange: Exchange;
  asked: Asked;
  summary: Call['summary'];
  startedMs: number;
  withdraw?: Turn['withdraw'];
}

const MAX_CONFLICTS = 50;
const FIRST_POLL_MS = 10;
const LONGEST_POLL_MS = 250;

/** The way of every request: read, authorize, replay or decide, commit. It returns only what is durable. */
export async function answer(services: Services, call: Call): Promise<Answer> {
  const exchange = services.receivers[call.request.format](call);
  const { iin, pharmacy } = exchange.facts;
  authorize(call.client, iin, pharmacy);
  const asked: Asked = {
    iin,
    pharmacy,
    key: exchange.envelope.deliveryKey,
    event: exchange.event,
    client: call.client?.id,
    receivedAtMs: call.nowMs,
    request: call.request,
  };
  const pending = { exchange, asked, summary: call.summary, startedMs: performance.now() };
  const leave = services.waitingRoom.enter(exchange.payer);
  const release = await services.deliveryLocks.acquire(`${iin}\n${pharmacy}\n${asked.key}`);
  try {
    return await answerOnce(services, pending);
  } finally {
    release();
    leave();
  }
}

async function answerOnce(services: Services, pending: Pending): Promise<Answer> {
  const { exchange, asked } = pending;
  // A copy that waits behind failing ones outlasts the lease of one, and does not wait a time-out for each.
  const deadlineMs = pending.startedMs + leaseMsOf(exchange.payer) + 2 * LONGEST_POLL_MS;
  for (let conflicts = 0, polls = 0; conflicts < MAX_CONFLICTS; ) {
    const delivery = await services.ledger.findDelivery(asked);
    if (delivery) {
      checkSameRequest(services, delivery, asked.request, exchange);
      pending.summary.replayed = true;
      return { response: Buffer.from(delivery.response), replayed: true };
    }
    if (!exchange.payer.adjudicator.pure && performance.now() > deadlineMs)
      throw new AdjudicatorError('timeout', 'An earlier copy of this request is still unanswered.');
    const ending = await takeTurn(services, pending);
    if (ending === 'key-in-use') await sleep(Math.min(FIRST_POLL_MS * 2 ** polls++, LONGEST_POLL_MS));
    else if (ending === 'conflict') await sleep(Math.random() * conflicts++);
    else return ending;
  }
  throw new StoreError('Other instances kept changing the same account');
}

async function takeTurn(services: Services, pending: Pending): Promise<Answer | 'conflict' | 'key-in-use'> {
  const { ledger } = services;
  const { exchange, asked } = pending;
  const referenceNumber = await ledger.nextReferenceNumber(asked.iin);
  const turn = new Turn(services, exchange, asked, referenceNumber, settle);
  turn.withdraw = pending.withdraw;
  try {
    if (!exchange.payer.adjudicator.pure) turn.intent = await ledger.findIntent(asked);
    if (turn.intent) checkSameRequest(services, turn.intent, asked.request, exchange);
    const { result, status, entry, account } = await exchange.run(turn);
    const response = Buffer.from(result);
    const commit = { delivery: { response, ...asked }, entry, account, settlesAttempt: turn.attempt };
    if ((await ledger.commit(commit)) === 'conflict') return 'conflict';
    turn.attempt = undefined;
    pending.summary.result = status;
    return { response, replayed: false };
  } catch (error) {
    if (error instanceof KeyInUse) return 'key-in-use';
    throw error;
  } finally {
    turn.end();
    if (turn.attempt !== undefined) await releaseAttempt(turn, 'keep');
  }
}

// It keeps the time of its first try, so that it stands under the day that its pharmacy knows it by. It takes no
// delivery lock, since its caller holds one; the lease keeps it apart from a resend.
async function settle(services: Services, intent: StoredIntent, withdraw?: Turn['withdraw']): Promise<void> {
  const { iin, pharmacy, key, event, client, receivedAtMs, request } = intent;
  const asked = { iin, pharmacy, key, event, client, receivedAtMs, request };
  const exchange = reopenIntent(services, intent);
  try {
    await answerOnce(services, { exchange, asked, summary: {}, startedMs: performance.now(), withdraw });
  } catch (error) {
    // An adjudicator that refuses to take it has not paid it, which settles it too.
    if (withdraw || !(error instanceof Refusal)) throw error;
  }
}

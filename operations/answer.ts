import { setTimeout as sleep } from 'node:timers/promises';
import { AdjudicatorError } from '../src/adjudicators/adjudicator.js';
import { Refusal } from '../src/claims/refusal.js';
import { StoreError } from '../src/ledger/ledger.js';
import type { Asked, StoredIntent } from '../src/ledger/records.js';
import { authorize } from './authorize.js';
import { leaseMsOf, releaseAttempt } from './call-adjudicator.js';
import type { Call, Exchange, Services } from './exchange.js';
import { checkSameRequest } from './same-request.js';
import { KeyInUse, Turn } from './turn.js';

export interface Answer {
  response: string;
  replayed: boolean;
}

const MAX_CONFLICTS = 50;
const POLL_MS = 25;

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
  return await answerOnce(services, exchange, asked, call);
}

async function answerOnce(services: Services, exchange: Exchange, asked: Asked, call: Call): Promise<Answer> {
  const startedMs = performance.now();
  // A copy that queues behind failing ones gives up when they would have, not a time-out later for each.
  const isOverdue = (): boolean => performance.now() - startedMs > leaseMsOf(exchange.payer) + POLL_MS;
  const release = await services.deliveryLocks.acquire(`${asked.iin}\n${asked.pharmacy}\n${asked.key}`);
  try {
    let overdue = !exchange.payer.adjudicator.pure && isOverdue();
    for (let conflicts = 0; conflicts < MAX_CONFLICTS; ) {
      const delivery = await services.ledger.findDelivery(asked);
      if (delivery) {
        checkSameRequest(services, delivery, asked.request, exchange);
        call.summary.replayed = true;
        return { response: delivery.response, replayed: true };
      }
      if (overdue)
        throw new AdjudicatorError('timeout', 'An earlier copy of this request is still unanswered.');
      const ending = await takeTurn(services, exchange, asked, call);
      if (ending === 'key-in-use') {
        overdue = performance.now() - startedMs > 2 * leaseMsOf(exchange.payer);
        await sleep(POLL_MS);
      } else if (ending === 'conflict') {
        await sleep(Math.random() * conflicts++);
      } else {
        return ending;
      }
    }
    throw new StoreError('Other instances kept changing the same account');
  } finally {
    release();
  }
}

async function takeTurn(
  services: Services,
  exchange: Exchange,
  asked: Asked,
  call: Call,
): Promise<Answer | 'conflict' | 'key-in-use'> {
  const { ledger } = services;
  const referenceNumber = await ledger.nextReferenceNumber(asked.iin);
  const turn = new Turn(services, exchange, asked, referenceNumber, (intent) => settle(services, intent));
  try {
    if (!exchange.payer.adjudicator.pure) turn.intent = await ledger.findIntent(asked);
    if (turn.intent) checkSameRequest(services, turn.intent, asked.request, exchange);
    const { result: response, status, entry, account } = await exchange.run(turn);
    const commit = { delivery: { ...asked, response }, entry, account, settlesAttempt: turn.attempt };
    if ((await ledger.commit(commit)) === 'conflict') return 'conflict';
    turn.attempt = undefined;
    call.summary.result = status;
    return { response, replayed: false };
  } catch (error) {
    if (error instanceof KeyInUse) return 'key-in-use';
    throw error;
  } finally {
    turn.end();
    if (turn.attempt !== undefined) await releaseAttempt(turn, 'keep');
  }
}

// It keeps the time of its first try, so that it stands under the day that its pharmacy knows it by.
async function settle(services: Services, intent: StoredIntent): Promise<void> {
  const { iin, pharmacy, key, event, client, receivedAtMs, request, language } = intent;
  const call: Call = { request, nowMs: receivedAtMs, language, stored: true, summary: {} };
  let exchange: Exchange;
  try {
    exchange = services.receivers[request.format](call);
  } catch (cause) {
    throw new AdjudicatorError(
      'bad-answer',
      'A request in doubt cannot be read under today’s configuration.',
      { cause },
    );
  }
  try {
    await answerOnce(services, exchange, { iin, pharmacy, key, event, client, receivedAtMs, request }, call);
  } catch (error) {
    // An adjudicator that refuses to take it has not paid it, which settles it too.
    if (!(error instanceof Refusal)) throw error;
  }
}

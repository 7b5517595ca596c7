import { setTimeout as sleep } from 'node:timers/promises';
import {
  AdjudicatorError,
  badAnswer,
  type CallContext,
  type PaidClaim,
} from '../../src/adjudicators/adjudicator.js';
import { DEFAULT_TIMEOUT_MS } from '../../src/adjudicators/timeout.js';
import { localTime } from '../../src/claims/dates.js';
import { Refusal } from '../../src/claims/refusal.js';
import type { ReversalDecision } from '../../src/claims/reversal.js';
import { StoreError } from '../../src/ledger/ledger.js';
import type { Payer } from './exchange.js';
import { checkSameRequest } from './same-request.js';
import { mustGiveWay, rxNumberContext, settleRivals } from './same-rx-number.js';
import { KeyInUse, type Purpose, type Turn } from './turn.js';

type AdjudicatorCall<Result> = (context: CallContext) => Result | Promise<Result>;

/** Time to commit the answer before another instance may take the request over. */
const LEASE_MARGIN_MS = 2000;
const MAX_BACK_OFF_MS = 20;
const NEVER_ABORTED = new AbortController().signal;

export function leaseMsOf(payer: Payer): number {
  return timeoutMsOf(payer) + LEASE_MARGIN_MS;
}

function timeoutMsOf({ adjudicator }: Payer): number {
  return adjudicator.timeoutMs ?? DEFAULT_TIMEOUT_MS;
}

/**
 * Calls an adjudicator. One that acts outside the ledger is called under a time-out, after its intent is durable.
 * A call that changes nothing has no purpose, and needs no intent.
 */
export async function callAdjudicator<Result>(
  turn: Turn,
  purpose: Purpose | undefined,
  call: AdjudicatorCall<Result>,
): Promise<Result> {
  const { envelope, payer } = turn.exchange;
  const { pure, timeoutMs } = payer.adjudicator;
  const { now } = turn;
  const told = pure || !purpose ? {} : await prepareToLeave(turn, purpose);
  const inDoubt = (turn.attempt ?? 0) > 1;
  const firstDate = (inDoubt && turn.intent?.date) || now.date;
  const run = (signal: AbortSignal) => call({ envelope, now, inDoubt, firstDate, signal, ...told });
  try {
    return await (pure && timeoutMs === undefined
      ? run(NEVER_ABORTED)
      : withTimeout(timeoutMsOf(payer), run));
  } catch (error) {
    const neverLeft = error instanceof AdjudicatorError && error.failure === 'unreachable' && !inDoubt;
    if (error instanceof Refusal || neverLeft) await releaseAttempt(turn, 'drop');
    if (error instanceof Refusal || error instanceof AdjudicatorError || error instanceof StoreError)
      throw error;
    throw badAnswer('failed', { cause: error });
  }
}

/** The claim is not reversed in our ledger, so "already reversed" tells of a reversal whose answer was lost. */
export async function callToReverse(
  turn: Turn,
  paid: PaidClaim,
  claimEntryId?: number,
): Promise<ReversalDecision> {
  const { adjudicator, codes } = turn.exchange.payer;
  const { traceNumber, rxNumber } = paid.claim;
  const purpose = { kind: 'reversal' as const, traceNumber, rxNumber, claimEntryId };
  const decision = await callAdjudicator(turn, purpose, (context) => adjudicator.reverse(paid, context));
  const { code } = codes.finding('alreadyReversed', 'en');
  const isDone = !adjudicator.pure && decision.findings.some((finding) => finding.code === code);
  return isDone ? { status: 'V', findings: [] } : decision;
}

async function prepareToLeave(turn: Turn, purpose: Purpose): Promise<Partial<CallContext>> {
  if (!turn.exchange.payer.adjudicator.reversesByRxNumber) {
    await startAttempt(turn, purpose);
    // The answer will be the first try's, and a reversal that is under way knows the claim by that day.
    if (turn.intent?.kind === 'claim')
      turn.now = localTime(turn.intent.receivedAtMs, turn.exchange.payer.timeZone);
    return {};
  }
  await settleRivals(turn, purpose);
  await startAttempt(turn, purpose);
  if (!(await mustGiveWay(turn, purpose))) return await rxNumberContext(turn, purpose);
  await releaseAttempt(turn, 'drop');
  // Both may have given way, so each waits a different time.
  await sleep(Math.random() * MAX_BACK_OFF_MS);
  throw new KeyInUse();
}

/** Takes the delivery key's lease, and gives the number of this attempt. */
export async function startAttempt(turn: Turn, purpose: Purpose): Promise<number> {
  const { services, exchange, asked } = turn;
  const intent = { ...asked, ...purpose, language: exchange.envelope.language, date: turn.now.date };
  const start = await services.ledger.startAttempt(intent, leaseMsOf(exchange.payer));
  if (start.state !== 'started') throw new KeyInUse();
  turn.attempt = start.attempt;
  // Since we looked, another instance may have made or dropped the intent, perhaps for other facts or another claim.
  turn.intent = start.attempt > 1 ? await services.ledger.findIntent(asked) : undefined;
  if (turn.intent) checkSameRequest(services, turn.intent, asked.request, exchange);
  const chosen = turn.intent?.claimEntryId;
  if (chosen !== undefined && chosen !== purpose.claimEntryId) throw new KeyInUse();
  return start.attempt;
}

export async function releaseAttempt(turn: Turn, intent: 'keep' | 'drop'): Promise<void> {
  const { attempt } = turn;
  if (attempt === undefined) return;
  turn.attempt = undefined;
  try {
    await turn.services.ledger.endAttempt(turn.asked, attempt, intent);
  } catch (error) {
    // The lease runs out by itself, and an intent that stays only errs toward doubt.
    if (!(error instanceof StoreError)) throw error;
  }
}

async function withTimeout<Result>(
  timeoutMs: number,
  call: (signal: AbortSignal) => Result | Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      const error = new AdjudicatorError('timeout', `The adjudicator did not answer within ${timeoutMs} ms.`);
      reject(error);
      controller.abort(error);
    }, timeoutMs);
  });
  try {
    return await Promise.race([expiry, call(controller.signal)]);
  } finally {
    clearTimeout(timer);
  }
}

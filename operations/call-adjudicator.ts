import { AdjudicatorError, type CallContext, type PaidClaim } from '../src/adjudicators/adjudicator.js';
import { DEFAULT_TIMEOUT_MS } from '../src/adjudicators/timeout.js';
import { Refusal } from '../src/claims/refusal.js';
import type { ReversalDecision } from '../src/claims/reversal.js';
import { StoreError } from '../src/ledger/ledger.js';
import type { Intent } from '../src/ledger/records.js';
import type { Payer } from './exchange.js';
import { checkSameRequest } from './same-request.js';
import { KeyInUse, type Turn } from './turn.js';

/** What is about to leave. Undefined for a call that changes nothing, which needs no intent. */
type Purpose = Pick<Intent, 'kind' | 'traceNumber' | 'rxNumber' | 'claimEntryId'> | undefined;

type AdjudicatorCall<Result> = (context: CallContext) => Result | Promise<Result>;

/** Time to commit the answer before another instance may take the request over. */
const LEASE_MARGIN_MS = 2000;
const NEVER_ABORTED = new AbortController().signal;

export function leaseMsOf(payer: Payer): number {
  return timeoutMsOf(payer) + LEASE_MARGIN_MS;
}

function timeoutMsOf({ adjudicator }: Payer): number {
  return adjudicator.timeoutMs ?? DEFAULT_TIMEOUT_MS;
}

/** Calls an adjudicator. One that acts outside the ledger is called under a time-out, after its intent is durable. */
export async function callAdjudicator<Result>(
  turn: Turn,
  purpose: Purpose,
  call: AdjudicatorCall<Result>,
): Promise<Result> {
  const { envelope, payer } = turn.exchange;
  const { pure, timeoutMs } = payer.adjudicator;
  const inDoubt = !pure && purpose !== undefined && (await startAttempt(turn, purpose)) > 1;
  const firstDate = (inDoubt && turn.intent?.date) || turn.now.date;
  const run = (signal: AbortSignal) => call({ envelope, now: turn.now, inDoubt, firstDate, signal });
  try {
    return await (pure && timeoutMs === undefined
      ? run(NEVER_ABORTED)
      : withTimeout(timeoutMsOf(payer), run));
  } catch (error) {
    const neverLeft = error instanceof AdjudicatorError && error.failure === 'unreachable' && !inDoubt;
    if (error instanceof Refusal || neverLeft) await releaseAttempt(turn, 'drop');
    if (error instanceof Refusal || error instanceof AdjudicatorError || error instanceof StoreError)
      throw error;
    throw new AdjudicatorError('bad-answer', 'The adjudicator failed.', { cause: error });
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

/** Takes the delivery key's lease, and gives the number of this attempt. */
export async function startAttempt(turn: Turn, purpose: NonNullable<Purpose>): Promise<number> {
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

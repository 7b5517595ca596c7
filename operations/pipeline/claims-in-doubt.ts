import { AdjudicatorError } from '../../src/adjudicators/adjudicator.js';
import type { Claim } from '../../src/claims/claim.js';
import { isSameNumber } from '../../src/claims/envelope.js';
import { Refusal } from '../../src/claims/refusal.js';
import type { Reversal } from '../../src/claims/reversal.js';
import type { StoredIntent } from '../../src/ledger/records.js';
import { callToReverse, releaseAttempt } from './call-adjudicator.js';
import { reopenIntent } from './same-request.js';
import type { Turn } from './turn.js';

/** What a reversal learned of the claims in doubt that it could mean. */
export interface Doubts {
  /** The adjudicator has reversed it, though its answer to the claim could never be used. */
  withdrawn?: Claim;
  /** What to say in place of "nothing to reverse", which would not be true. */
  onAnotherDay?: Refusal;
}

/** A claim in doubt may have been paid, so a reversal first learns its outcome by sending it again. */
export async function settleClaimsInDoubt(turn: Turn, reversal: Reversal): Promise<Doubts> {
  // One that knows the reference number was answered, and one that was matched before keeps its claim.
  if (reversal.referenceNumber !== undefined || turn.intent?.claimEntryId !== undefined) return {};
  const { traceNumber, rxNumber, adjudicationDate } = reversal;
  const intents = await turn.services.ledger.findIntents(reversal, { traceNumber, rxNumber });
  const named = intents.filter(
    (intent) =>
      intent.kind === 'claim' && (rxNumber === undefined || isSameNumber(intent.rxNumber ?? '', rxNumber)),
  );
  const isTraced = (intent: StoredIntent): boolean => isSameNumber(intent.traceNumber, traceNumber);
  const sameDay = named.filter((intent) => intent.date === adjudicationDate);

  for (const intent of sameDay.filter(isTraced)) {
    const withdrawn = await settleOrWithdraw(turn, intent);
    if (withdrawn) return { withdrawn };
  }
  const others = sameDay.filter((intent) => !isTraced(intent));
  if (others.length > 0 && !(await hasTracedClaim(turn, reversal))) {
    for (const intent of others) await turn.settle(turn.services, intent);
  }
  const misdated = named.find((intent) => intent.date !== adjudicationDate && isTraced(intent));
  return { onAnotherDay: misdated && doubtOnAnotherDay(misdated) };
}

// The trace number breaks a tie, so with such a claim no other could be meant.
async function hasTracedClaim(turn: Turn, reversal: Reversal): Promise<boolean> {
  const { adjudicationDate: date, traceNumber, rxNumber = '' } = reversal;
  const claims = await turn.services.ledger.findClaims(reversal, { date, rxNumber });
  return claims.some((claim) => !claim.reversed && isSameNumber(claim.traceNumber, traceNumber));
}

// An adjudicator repeats an unbalanced answer for ever, so such a claim is reversed without its receipt.
async function settleOrWithdraw(turn: Turn, intent: StoredIntent): Promise<Claim | undefined> {
  try {
    await turn.settle(turn.services, intent);
    return undefined;
  } catch (error) {
    const isUnusable = error instanceof AdjudicatorError && error.failure === 'bad-answer';
    if (!isUnusable || !(await standsAlone(turn, intent))) throw error;
    return await withdraw(turn, intent, error);
  }
}

/** Undefined when a resend had the claim answered first. */
async function withdraw(
  turn: Turn,
  intent: StoredIntent,
  failure: AdjudicatorError,
): Promise<Claim | undefined> {
  const claim = reopenIntent(turn.services, intent).facts as Claim;
  let withdrawn: Claim | undefined;
  await turn.settle(turn.services, intent, async () => {
    // It runs again when the claim's lease was taken over.
    await releaseAttempt(turn, 'keep');
    const { status } = await callToReverse(turn, { claim, adjudicationDate: intent.date, receipt: {} });
    if (status !== 'V') {
      // "Not found" proves nothing: the claim may stand under another day, or still be on its way.
      await releaseAttempt(turn, 'drop');
      const message = `${failure.message} Nor would it reverse the claim, which stays in doubt.`;
      throw new AdjudicatorError('bad-answer', message, { cause: failure.cause });
    }
    withdrawn = claim;
  });
  return withdrawn;
}

// With no receipt the adjudicator goes by the trace or Rx number, which must not lead it to another claim.
async function standsAlone({ services: { ledger } }: Turn, intent: StoredIntent): Promise<boolean> {
  const { date, traceNumber, rxNumber } = intent;
  const intents = await ledger.findIntents(intent, { traceNumber, rxNumber });
  const traced = await ledger.findClaims(intent, { date, traceNumber });
  const sameRx = rxNumber === undefined ? [] : await ledger.findClaims(intent, { date, rxNumber });
  return (
    intents.every((other) => other.key === intent.key || other.kind !== 'claim' || other.date !== date) &&
    traced.length === 0 &&
    sameRx.every((claim) => claim.reversed)
  );
}

function doubtOnAnotherDay({ date }: StoredIntent): Refusal {
  return new Refusal('unprocessable', {
    message: `A claim with this trace number was sent on ${date} and may have been paid. Reverse it with that date.`,
    fieldCode: '77',
    type: 'business-rule',
  });
}

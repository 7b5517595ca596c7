// A claim can be held up on its way, and arrive after the message with which its pharmacy gave it up.
import type { Claim } from '../claims/claim.js';
import { isSameNumber } from '../claims/envelope.js';
import { type History, type HistorySearch, type PastRequest, wasAnswered } from '../claims/history.js';

type Numbered = Pick<Claim, 'traceNumber' | 'rxNumber'>;

/** Whether a reversal of this claim was written after it, and got here first. */
export function wasReversedSince(
  claim: Claim,
  writtenAtMs: number,
  { requests }: History,
  span: HistorySearch,
): boolean {
  const isOwn = (reversal: PastRequest): boolean => {
    if (requests.some((past) => past.id === reversal.claimId && hasNumbersOf(past, claim))) return true;
    const { claimDate = '', result, traceNumber, rxNumber } = reversal;
    if (claimDate < span.from || claimDate > span.to) return false;
    const isTraced = isSameNumber(traceNumber, claim.traceNumber);
    if (rxNumber === undefined) return isTraced;
    return hasRxNumberOf(reversal, claim) && (isTraced || result === 'unmatched');
  };
  return requests.some(
    (past) => past.kind === 'reversal' && wasAnswered(past) && timeOf(past) > writtenAtMs && isOwn(past),
  );
}

/** Whether an earlier sending of this claim was withdrawn for a correction that was written after this sending. */
export function wasCorrectedSince(claim: Claim, writtenAtMs: number, { requests }: History): boolean {
  const withdrawn = requests.find((past) => past.result === 'withdrawn' && hasNumbersOf(past, claim));
  if (!withdrawn) return false;
  return requests.some(
    (past) =>
      past.kind === 'claim' &&
      past.result !== 'rejected' &&
      past.id > withdrawn.id &&
      hasRxNumberOf(past, claim) &&
      timeOf(past) > writtenAtMs,
  );
}

/** A CPhA3 record does not say when it was written, so the time of its arrival stands in. */
function timeOf({ writtenAtMs, receivedAtMs }: PastRequest): number {
  return writtenAtMs ?? receivedAtMs;
}

function hasNumbersOf(past: Numbered, claim: Numbered): boolean {
  return isSameNumber(past.traceNumber, claim.traceNumber) && hasRxNumberOf(past, claim);
}

function hasRxNumberOf(past: Numbered, claim: Numbered): boolean {
  return isSameNumber(past.rxNumber ?? '', claim.rxNumber ?? '');
}

// The reasons for which the gateway denies a claim itself, whatever its adjudicator would say.
import { type Claim, previouslyPaid } from '../claims/claim.js';
import { interventionFor } from '../claims/codes.js';
import type { IsoDate } from '../claims/dates.js';
import { isSameNumber } from '../claims/envelope.js';
import type { PaidEntry, PastRequest } from '../claims/history.js';
import { formatCents } from '../claims/money.js';
import type { Reason } from './plan.js';
import { isAnotherFill, isSameCertificate, isSameClaim, isSameFill } from './same-claim.js';

/** Why paying the claim would pay one fill twice, if it would. */
export function findDuplicate(claim: Claim, requests: PastRequest[]): Reason | undefined {
  for (const entry of standingEntries(requests)) {
    const paid = entry.record.claim;
    if (!isSameFill(claim, paid) || followsPayment(claim, entry)) continue;
    if (isSameClaim(claim, paid)) return naming('sameClaimPaid', entry);
    if (!isSameCertificate(claim.member, paid.member) && previouslyPaid(claim) < paidSoFar(entry))
      return naming('paidOnAnotherCertificate', entry);
  }
  return undefined;
}

/**
 * A claim that was recorded as paid behind its pharmacy's back may be the very one that this claim corrects. The
 * pharmacy believes that it failed, so it is told before both stand.
 */
export function findUnheardPayment(claim: Claim, requests: PastRequest[]): Reason | undefined {
  const { rxNumber } = claim;
  if (rxNumber === undefined || interventionFor('duplicate', claim) !== undefined) return undefined;
  const unheard = requests.filter(({ settledBy }) => settledBy === 'gateway' || settledBy === 'host');
  const entry = standingEntries(unheard).find(
    (one) =>
      isSameNumber(one.rxNumber ?? '', rxNumber) &&
      !isAnotherFill(one.record.claim, claim) &&
      !followsPayment(claim, one),
  );
  return entry && naming('paidAfterTimeOut', entry);
}

/** Whether the pharmacy cancelled the claim after writing it, and the cancellation got here first. */
export function isOvertaken(
  claim: Claim,
  writtenAtMs: number | undefined,
  requests: PastRequest[],
  span: { from: IsoDate; to: IsoDate },
): boolean {
  if (writtenAtMs === undefined) return false;
  const isOwn = ({ claimDate = '', claimId, result, traceNumber, rxNumber }: PastRequest): boolean => {
    const matched = requests.find(({ id }) => id === claimId)?.entry;
    if (matched && isSameClaim(claim, matched.record.claim)) return true;
    if (claimDate < span.from || claimDate > span.to) return false;
    const isTraced = isSameNumber(traceNumber, claim.traceNumber);
    if (rxNumber === undefined) return isTraced;
    return isSameNumber(rxNumber, claim.rxNumber ?? '') && (isTraced || result === 'unmatched');
  };
  return requests.some(
    (past) =>
      past.kind === 'reversal' &&
      past.result !== 'failed' &&
      (past.writtenAtMs ?? past.receivedAtMs) > writtenAtMs &&
      isOwn(past),
  );
}

function standingEntries(requests: PastRequest[]): PaidEntry[] {
  return requests.flatMap(({ entry }) => (entry && !entry.reversed ? entry : []));
}

/** Whether the claim bills another certificate for what the entry's payment left over. */
function followsPayment(claim: Claim, entry: PaidEntry): boolean {
  return (
    !isSameCertificate(claim.member, entry.record.claim.member) &&
    claim.earlierPayers.length > 0 &&
    previouslyPaid(claim) >= paidSoFar(entry)
  );
}

function paidSoFar({ amountCents, record }: PaidEntry): number {
  return previouslyPaid(record.claim) + amountCents;
}

function naming(name: Reason['name'], entry: PaidEntry): Reason {
  const { referenceNumber: reference, date, traceNumber: trace } = entry;
  return { name, figures: { reference, date, trace, paid: formatCents(paidSoFar(entry)) } };
}

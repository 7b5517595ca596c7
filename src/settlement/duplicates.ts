// The payments that make the gateway deny a claim itself, whatever its adjudicator would say.
import { type Claim, previouslyPaid } from '../claims/claim.js';
import { interventionFor } from '../claims/codes.js';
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

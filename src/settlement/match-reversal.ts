// Which claim a reversal names. docs/identity.md gives these rules in words, in the same order.
import { COMPONENTS } from '../claims/claim.js';
import { addDays, daysBetween } from '../claims/dates.js';
import { isSameNumber, type WireFormat } from '../claims/envelope.js';
import type { History, HistorySearch } from '../claims/history.js';
import type { Reversal } from '../claims/reversal.js';
import { isOpen, type KnownClaim, knownClaims } from './known-claims.js';
import type { Reason } from './plan.js';

/** A reversal, with the format in which the pharmacy wrote it and the time at which it did. */
export interface SentReversal extends Reversal {
  origin: WireFormat;
  writtenAtMs?: number;
}

export type Match =
  /** `byRxNumber`: none of the reversal's other numbers was a claim's. */
  | { found: 'claim'; claim: KnownClaim; byRxNumber?: boolean }
  | { found: 'claim-on-another-day'; claim: KnownClaim }
  /** The numbers name several claims, or different ones. */
  | { found: 'conflict'; reason: Reason }
  | { found: 'nothing' };

const REFERENCE_NUMBER = /^0*\d{1,9}$/;
const NOTHING: Match = { found: 'nothing' };

export function reversalSearch(reversal: Reversal): HistorySearch {
  const { traceNumber, rxNumber, adjudicationDate } = reversal;
  const [from, to] = [addDays(adjudicationDate, -1), addDays(adjudicationDate, 1)];
  return { traceNumber, rxNumber, referenceNumber: referenceOf(reversal), from, to };
}

export function matchReversal(reversal: SentReversal, history: History): Match {
  const claims = knownClaims(history);
  const traced = claims.filter((claim) => hasTraceNumber(claim, reversal));
  const nearby = traced.filter(({ date }) => Math.abs(daysBetween(date, reversal.adjudicationDate)) <= 1);
  const match =
    byReferenceNumber(reversal, claims, nearby) ??
    byTraceNumber(reversal, nearby) ??
    byEarlierReversal(reversal, claims, history) ??
    byDoubtOnAnyDay(reversal, traced) ??
    byRxNumber(reversal, claims);
  return match ?? NOTHING;
}

function byReferenceNumber(
  reversal: SentReversal,
  claims: KnownClaim[],
  nearby: KnownClaim[],
): Match | undefined {
  const reference = referenceOf(reversal);
  const claim = reference === undefined ? undefined : claims.find((one) => one.referenceNumber === reference);
  if (!claim) return undefined;
  if (!agreesOnRxNumber(claim, reversal)) return conflict('referenceAndRxDisagree');
  if (isSameNumber(claim.traceNumber, reversal.traceNumber)) return { found: 'claim', claim };
  if (nearby.length > 0) return conflict('referenceAndTraceDisagree');
  const isConfirmed = reversal.rxNumber !== undefined || claim.date === reversal.adjudicationDate;
  return isConfirmed ? { found: 'claim', claim } : conflict('referenceAndDateDisagree');
}

function byTraceNumber(reversal: SentReversal, nearby: KnownClaim[]): Match | undefined {
  if (nearby.length === 0) return undefined;
  const agreeing = nearby.filter((claim) => agreesOnRxNumber(claim, reversal));
  const onTheDay = agreeing.filter(({ date }) => date === reversal.adjudicationDate);
  if (onTheDay.length > 0) return chooseAmong(onTheDay, reversal);
  const claim = agreeing.findLast(isOpen) ?? closedClaim(agreeing);
  return claim ? { found: 'claim-on-another-day', claim } : conflict('traceAndRxDisagree');
}

// A reversal with a trace number of its own, sent a second time, must not move on to the rebill.
function byEarlierReversal(
  reversal: SentReversal,
  claims: KnownClaim[],
  history: History,
): Match | undefined {
  const matchedIds = history.requests
    .filter(({ claimDate }) => claimDate === reversal.adjudicationDate)
    .filter(({ traceNumber }) => isSameNumber(traceNumber, reversal.traceNumber))
    .flatMap(({ claimId }) => claimId ?? []);
  const claim = claims.findLast(
    (one) => one.past && matchedIds.includes(one.past.id) && agreesOnRxNumber(one, reversal),
  );
  return claim && { found: 'claim', claim };
}

// The pharmacy never got the adjudication date of a claim in doubt, so it may well name the wrong day.
function byDoubtOnAnyDay(reversal: SentReversal, traced: KnownClaim[]): Match | undefined {
  const claim = traced.find((one) => one.state === 'in-doubt' && agreesOnRxNumber(one, reversal));
  return claim && { found: 'claim-on-another-day', claim };
}

function byRxNumber(reversal: SentReversal, claims: KnownClaim[]): Match | undefined {
  const { rxNumber, adjudicationDate, referenceNumber } = reversal;
  // With a trace number and a reference number that both name nothing, the Rx number is too little to go on.
  if (rxNumber === undefined || referenceNumber !== undefined) return undefined;
  const named = claims.filter(
    (claim) =>
      claim.date === adjudicationDate &&
      isSameNumber(claim.rxNumber ?? '', rxNumber) &&
      !isWrittenAfter(claim, reversal),
  );
  const match = chooseAmong(named, reversal);
  return match.found === 'claim' ? { ...match, byRxNumber: true } : match;
}

function chooseAmong(named: KnownClaim[], reversal: SentReversal): Match {
  const open = named.filter(isOpen);
  const older = open.filter((claim) => !isWrittenAfter(claim, reversal));
  // A claim that seems newer than its reversal is a rebill only if an earlier one was undone. Otherwise the two
  // messages came from terminals whose clocks differ.
  const meant = older.length > 0 || named.some(isUndone) ? older : open;
  const [claim, another] = meant.length > 1 ? withPrice(meant, reversal) : meant;
  if (another)
    return { found: 'conflict', reason: { name: 'ambiguousReversal', figures: { count: meant.length } } };
  const chosen = claim ?? closedClaim(named);
  return chosen ? { found: 'claim', claim: chosen } : NOTHING;
}

/** The claim whose price a CPhA3 reversal repeats, or else all of them. */
function withPrice(claims: KnownClaim[], { submitted }: SentReversal): KnownClaim[] {
  if (!submitted) return claims;
  const priced = claims.filter((claim) =>
    COMPONENTS.every((part) => claim.submitted?.[part] === submitted[part]),
  );
  // The equal parts of a split claim were each paid the same, so any one of them will do.
  return new Set(priced.map(({ entry }) => entry?.amountCents)).size === 1 ? priced.slice(-1) : claims;
}

/** Of claims on which nothing stands, the one to answer for: "already reversed" says more than "never paid". */
function closedClaim(claims: KnownClaim[]): KnownClaim | undefined {
  return claims.findLast(isUndone) ?? claims.at(-1);
}

function isUndone({ state }: KnownClaim): boolean {
  return state === 'reversed' || state === 'withdrawn';
}

// In CPhA3 every transaction takes a new trace number, and the numbers wrap, so an equal one may be chance.
function hasTraceNumber(claim: KnownClaim, reversal: SentReversal): boolean {
  if (!isSameNumber(claim.traceNumber, reversal.traceNumber)) return false;
  return reversal.origin !== 'cpha3' || agreesOnRxNumber(claim, reversal);
}

function agreesOnRxNumber({ rxNumber: claimed, state }: KnownClaim, { rxNumber }: Reversal): boolean {
  if (rxNumber === undefined) return true;
  // A rejected claim's Rx number may be the very thing that could not be read.
  return claimed === undefined ? state === 'never-paid' : isSameNumber(claimed, rxNumber);
}

function isWrittenAfter(claim: KnownClaim, reversal: SentReversal): boolean {
  return (claim.writtenAtMs ?? Number.NaN) > (reversal.writtenAtMs ?? Number.NaN);
}

function referenceOf({ referenceNumber = '' }: Reversal): number | undefined {
  return REFERENCE_NUMBER.test(referenceNumber) ? Number(referenceNumber) : undefined;
}

function conflict(name: Reason['name']): Match {
  return { found: 'conflict', reason: { name } };
}

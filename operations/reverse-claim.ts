import { isDeepStrictEqual } from 'node:util';
import { accumulate } from '../src/claims/account.js';
import type { CodeName } from '../src/claims/codes.js';
import { LAST_DATE } from '../src/claims/dates.js';
import { isSameNumber } from '../src/claims/envelope.js';
import type { Reversal, ReversalDecision } from '../src/claims/reversal.js';
import type { NewEntry, PaidEntry } from '../src/ledger/records.js';
import { callToReverse, startAttempt } from './pipeline/call-adjudicator.js';
import { settleClaimsInDoubt } from './pipeline/claims-in-doubt.js';
import { KeyInUse, type Outcome, type Turn } from './pipeline/turn.js';

const REFERENCE_NUMBER = /^0*\d{1,9}$/;

/** Event 11. It works from the stored claim, so it needs no coverage and gives back exactly what was taken. */
export async function reverseClaim(turn: Turn, reversal: Reversal): Promise<Outcome<ReversalDecision>> {
  const { payer } = turn.exchange;
  const { withdrawn, onAnotherDay } = payer.adjudicator.pure ? {} : await settleClaimsInDoubt(turn, reversal);
  const matches = await findMatches(turn, reversal);
  const live = breakTie(
    matches.filter((match) => !match.reversed),
    reversal,
  );
  const [paid] = live;
  if (withdrawn) {
    // A resend took the lease over and was paid, so the claim is now reversed like any other.
    if (paid && isSameNumber(paid.traceNumber, withdrawn.traceNumber)) throw new KeyInUse();
    return { result: { status: 'V', findings: [], payee: withdrawn.payee }, status: 'V' };
  }
  if (!paid && onAnotherDay) throw onAnotherDay;
  if (!paid)
    return await refuse(
      turn,
      reversal,
      matches.length > 0 ? 'alreadyReversed' : 'noClaimToReverse',
      matches.at(-1),
    );
  if (live.length > 1)
    return await refuse(turn, reversal, 'ambiguousReversal', undefined, { count: live.length });

  const { claim, receipt, account: taken } = paid.record;
  const decision = await callToReverse(turn, { claim, adjudicationDate: paid.date, receipt }, paid.entryId);
  const result = { ...decision, payee: paid.payee };
  if (result.status !== 'V') return { result, status: result.status };

  if (taken) await turn.openAccount(taken.family, LAST_DATE);
  const account = taken && turn.accountUpdate((sums) => accumulate(sums, taken.added, -1));
  return { result, status: 'V', entry: reversalEntry(turn, paid), account };
}

async function refuse(
  turn: Turn,
  { traceNumber, rxNumber }: Reversal,
  name: CodeName,
  paid?: PaidEntry,
  figures = {},
): Promise<Outcome<ReversalDecision>> {
  const { payer, envelope } = turn.exchange;
  // A copy at another instance may have found the claim a moment later, and be reversing it.
  if (!payer.adjudicator.pure)
    await startAttempt(turn, {
      kind: 'reversal',
      traceNumber,
      rxNumber,
      claimEntryId: turn.intent?.claimEntryId,
    });
  const findings = [payer.codes.finding(name, envelope.language, figures)];
  return { result: { status: 'R', findings, payee: paid?.payee }, status: 'R' };
}

async function findMatches(turn: Turn, reversal: Reversal): Promise<PaidEntry[]> {
  const { referenceNumber, rxNumber, traceNumber, adjudicationDate: date } = reversal;
  if (referenceNumber !== undefined && !REFERENCE_NUMBER.test(referenceNumber)) return [];
  const byDate = rxNumber === undefined ? { date, traceNumber } : { date, rxNumber };
  const search = referenceNumber === undefined ? byDate : { referenceNumber: Number(referenceNumber) };
  const matches = await turn.services.ledger.findClaims(reversal, search);
  // A resend of a reversal in doubt is for the claim that it was first matched to.
  const chosen = turn.intent?.claimEntryId;
  return chosen === undefined ? matches : matches.filter((match) => match.entryId === chosen);
}

function breakTie(matches: PaidEntry[], { traceNumber, submitted }: Reversal): PaidEntry[] {
  const traced = matches.filter((match) => isSameNumber(match.traceNumber, traceNumber));
  if (traced.length > 0) return traced;
  // Of the equal parts of a split claim, each paid the same, any one will do.
  const priced = matches.filter((match) => isDeepStrictEqual(match.record.claim.submitted, submitted));
  return new Set(priced.map((match) => match.amountCents)).size === 1 ? priced.slice(-1) : matches;
}

function reversalEntry({ now, referenceNumber }: Turn, paid: PaidEntry): NewEntry {
  const { entryId, record, reversed, ...row } = paid;
  const kind = now.date === paid.date ? 'reversal' : 'prior-reversal';
  return { ...row, kind, date: now.date, referenceNumber, claimEntryId: entryId };
}

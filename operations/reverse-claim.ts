import { accumulate } from '../src/claims/account.js';
import type { CodeName } from '../src/claims/codes.js';
import { LAST_DATE } from '../src/claims/dates.js';
import { isSameNumber } from '../src/claims/envelope.js';
import { Refusal } from '../src/claims/refusal.js';
import type { Reversal, ReversalDecision } from '../src/claims/reversal.js';
import type { NewEntry, PaidEntry, StoredIntent } from '../src/ledger/records.js';
import { callAdjudicator } from './call-adjudicator.js';
import type { Outcome, Turn } from './turn.js';

const REFERENCE_NUMBER = /^0*\d{1,9}$/;

/** Event 11. It works from the stored claim, so it needs no coverage and gives back exactly what was taken. */
export async function reverseClaim(turn: Turn, reversal: Reversal): Promise<Outcome<ReversalDecision>> {
  const { payer, envelope } = turn.exchange;
  const refuse = (name: CodeName, paid?: PaidEntry, figures = {}): Outcome<ReversalDecision> => ({
    result: {
      status: 'R',
      findings: [payer.codes.finding(name, envelope.language, figures)],
      payee: paid?.payee,
    },
    status: 'R',
  });
  const olderDoubts = payer.adjudicator.pure ? [] : await settleClaimsInDoubt(turn, reversal);
  const matches = await findMatches(turn, reversal);
  const live = breakTie(
    matches.filter((match) => !match.reversed),
    reversal,
  );
  const [paid] = live;
  if (!paid && olderDoubts[0]) throw doubtOnAnotherDay(olderDoubts[0]);
  if (!paid) return refuse(matches.length > 0 ? 'alreadyReversed' : 'noClaimToReverse', matches.at(-1));
  if (live.length > 1) return refuse('ambiguousReversal', undefined, { count: live.length });

  const { claim, receipt, account: taken } = paid.record;
  const purpose = {
    kind: 'reversal' as const,
    traceNumber: paid.traceNumber,
    rxNumber: paid.rxNumber,
    claimEntryId: paid.entryId,
  };
  const decision = await callAdjudicator(turn, purpose, (context) =>
    payer.adjudicator.reverse({ claim, adjudicationDate: paid.date, receipt }, context),
  );
  const result = { ...decision, payee: paid.payee };
  if (result.status !== 'V') return { result, status: result.status };

  if (taken) await turn.openAccount(taken.family, LAST_DATE);
  const account = taken && turn.accountUpdate((sums) => accumulate(sums, taken.added, -1));
  return { result, status: 'V', entry: reversalEntry(turn, paid), account };
}

/** A claim in doubt may have been paid, so its outcome is learned first. Returns those that carry an earlier date. */
async function settleClaimsInDoubt(turn: Turn, reversal: Reversal): Promise<StoredIntent[]> {
  const { traceNumber, rxNumber, adjudicationDate } = reversal;
  // A pharmacy that knows the reference number was answered.
  if (reversal.referenceNumber !== undefined) return [];
  const intents = await turn.services.ledger.findIntents(reversal, { traceNumber, rxNumber });
  const named = intents.filter(
    (intent) =>
      intent.kind === 'claim' && (rxNumber === undefined || isSameNumber(intent.rxNumber ?? '', rxNumber)),
  );
  for (const intent of named) if (intent.date === adjudicationDate) await turn.settle(intent);
  return named.filter(
    (intent) => intent.date !== adjudicationDate && isSameNumber(intent.traceNumber, traceNumber),
  );
}

// "Nothing to reverse" would not be true.
function doubtOnAnotherDay({ date }: StoredIntent): Refusal {
  return new Refusal('unprocessable', {
    message: `A claim with this trace number was sent on ${date} and may have been paid. Reverse it with that date.`,
    fieldCode: '77',
    type: 'business-rule',
  });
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

function breakTie(matches: PaidEntry[], { traceNumber }: Reversal): PaidEntry[] {
  const traced = matches.filter((match) => isSameNumber(match.traceNumber, traceNumber));
  return traced.length > 0 ? traced : matches;
}

function reversalEntry({ now, referenceNumber }: Turn, paid: PaidEntry): NewEntry {
  const { entryId, record, reversed, ...row } = paid;
  const kind = now.date === paid.date ? 'reversal' : 'prior-reversal';
  return { ...row, kind, date: now.date, referenceNumber, claimEntryId: entryId };
}

import { badAnswer, type ClaimContext, unbalancedAnswer } from '../src/adjudicators/adjudicator.js';
import { accumulate } from '../src/claims/account.js';
import { balanceFaults } from '../src/claims/balance.js';
import type { Claim } from '../src/claims/claim.js';
import { type Decision, refuseClaim } from '../src/claims/decision.js';
import { callAdjudicator, startAttempt } from './pipeline/call-adjudicator.js';
import { reopenIntent } from './pipeline/same-request.js';
import type { Outcome, Turn } from './pipeline/turn.js';

/** Events 01 to 04. */
export async function submitClaim(turn: Turn, claim: Claim): Promise<Outcome<Decision>> {
  const { traceNumber, rxNumber } = claim;
  const { payer, envelope } = turn.exchange;
  if (turn.withdraw) {
    // Under the claim's own lease, so that no resend has it paid again in between.
    await startAttempt(turn, { kind: 'claim', traceNumber, rxNumber });
    await turn.withdraw();
    const finding = payer.codes.finding('alreadyReversed', envelope.language);
    return { result: refuseClaim(claim, 'complete', [finding]), status: 'R' };
  }
  const purpose = claim.use === 'claim' ? { kind: 'claim' as const, traceNumber, rxNumber } : undefined;
  const {
    decision,
    effect,
    receipt = {},
  } = await callAdjudicator(turn, purpose, (context) =>
    payer.adjudicator.adjudicate(claim, {
      source: firstSent(turn),
      openAccount: (family, since) => turn.openAccount(family, since),
      ...context,
    }),
  );
  const faults = balanceFaults(claim, decision);
  if (faults.length > 0) throw unbalancedAnswer(faults);
  const { status, amounts } = decision;
  // The pharmacy would correct a claim that the ledger holds as paid.
  if (decision.outcome === 'error' && status !== 'R') throw badAnswer('both paid the claim and rejected it');
  if (status === 'R' || claim.use === 'predetermination') return { result: decision, status };

  const account = effect && turn.accountUpdate((sums) => accumulate(sums, effect.added, 1));
  if (effect && !account) throw badAnswer('changed an account it had not opened');
  const entry = {
    kind: 'claim' as const,
    date: turn.now.date,
    referenceNumber: turn.referenceNumber,
    traceNumber,
    rxNumber,
    amountCents: amounts.paymentCents,
    payee: decision.payee,
    carrier: claim.member.carrier,
    group: claim.member.group,
    serviceDate: claim.serviceDate,
    product: claim.product,
    record: {
      claim,
      amounts,
      receipt,
      account: effect && account && { person: effect.person, added: effect.added, family: account.family },
    },
  };
  return { result: decision, status, entry, account };
}

// A resend may have new ids, and the adjudicator's stored answer echoes those of the message that it first saw.
function firstSent({ services, exchange, asked, intent }: Turn): ClaimContext['source'] {
  if (!intent) return { format: asked.request.format, text: exchange.text };
  return { format: intent.request.format, text: reopenIntent(services, intent).text };
}

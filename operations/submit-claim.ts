import { AdjudicatorError } from '../src/adjudicators/adjudicator.js';
import { accumulate } from '../src/claims/account.js';
import { balanceFaults } from '../src/claims/balance.js';
import type { Claim } from '../src/claims/claim.js';
import type { Decision } from '../src/claims/decision.js';
import { callAdjudicator } from './call-adjudicator.js';
import type { Outcome, Turn } from './turn.js';

/** Events 01 to 04. */
export async function submitClaim(turn: Turn, claim: Claim): Promise<Outcome<Decision>> {
  const { traceNumber, rxNumber } = claim;
  const { payer, text } = turn.exchange;
  const purpose = claim.use === 'claim' ? { kind: 'claim' as const, traceNumber, rxNumber } : undefined;
  const {
    decision,
    effect,
    receipt = {},
  } = await callAdjudicator(turn, purpose, (context) =>
    payer.adjudicator.adjudicate(claim, {
      ...context,
      source: { format: turn.asked.request.format, text },
      openAccount: (family, since) => turn.openAccount(family, since),
    }),
  );
  const faults = balanceFaults(claim, decision);
  if (faults.length > 0) {
    throw new AdjudicatorError(
      'bad-answer',
      `The adjudicator’s amounts do not balance: ${faults.join('; ')}.`,
    );
  }
  const { status, amounts } = decision;
  if (status === 'R' || claim.use === 'predetermination') return { result: decision, status };

  const account = effect && turn.accountUpdate((sums) => accumulate(sums, effect.added, 1));
  if (effect && !account)
    throw new AdjudicatorError('bad-answer', 'The adjudicator changed an account it had not opened.');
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
    record: { claim, amounts, receipt, account: effect && account && { ...effect, family: account.family } },
  };
  return { result: decision, status, entry, account };
}

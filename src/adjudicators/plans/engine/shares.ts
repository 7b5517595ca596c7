import type { Accumulators } from '../../../claims/account.js';
import { previouslyPaid } from '../../../claims/claim.js';
import type { Finding } from '../../../claims/decision.js';
import { type Cents, percentOf } from '../../../claims/money.js';
import { type Allowance, type Allowances, allowancesOf } from './allowances.js';
import type { Case } from './model.js';

/** The patient's shares, in the order in which they are taken. */
const SHARES = ['deductibleCents', 'copayCents', 'coinsuranceCents', 'overMaximumCents'] as const;

/** The eligible amount as the steps divide it. It all starts with the plan. */
export interface Split {
  shares: Record<(typeof SHARES)[number], Cents>;
  planCents: Cents;
  added: Accumulators;
  findings: Finding[];
}

type Step = (split: Split, facts: Case, allowances: Allowances) => void;

const takeDeductible: Step = (split, { voice }, { deductible }) => {
  if (!deductible) return;
  const cents = shift(split, 'deductibleCents', deductible.leftCents);
  if (cents === 0) return;
  const left = voice.money(deductible.leftCents - cents);
  const limit = voice.money(deductible.limitCents);
  split.findings.push(voice.note('deductible', { amount: voice.money(cents), left, limit }));
};

const takeCopay: Step = (split, { member, voice }) => {
  const cents = shift(split, 'copayCents', member.plan.copayCents);
  if (cents > 0) split.findings.push(voice.note('copay', { amount: voice.money(cents) }));
};

const takeCoinsurance: Step = (split, { member: { plan }, voice }) => {
  const fullCents = percentOf(split.planCents, plan.coinsurancePercent);
  const cents = shift(split, 'coinsuranceCents', Math.min(fullCents, plan.coinsuranceMaxCents ?? fullCents));
  if (cents === 0) return;
  const figures = { amount: voice.money(cents), percent: voice.number(plan.coinsurancePercent) };
  split.findings.push(voice.note(cents < fullCents ? 'coinsuranceCapped' : 'coinsurance', figures));
};

const stopAtOutOfPocketMax: Step = (split, { voice }, { outOfPocket }) => {
  const owedCents = patientCents(split);
  if (!outOfPocket || owedCents <= outOfPocket.leftCents) return;
  cutSharesTo(split, outOfPocket.leftCents);
  split.planCents += owedCents - outOfPocket.leftCents;
  const cut = { from: voice.money(owedCents), to: voice.money(outOfPocket.leftCents) };
  split.findings.push(voice.note('outOfPocketMax', { ...cut, limit: voice.money(outOfPocket.limitCents) }));
};

// Before coordination: a share that another payer covers still counts as met.
const countPatientShares: Step = (split, _, { deductible, outOfPocket }) => {
  count(split, deductible, split.shares.deductibleCents);
  count(split, outOfPocket, patientCents(split));
};

const stopAtPlanMax: Step = (split, { voice }, { planPaid }) => {
  if (!planPaid || split.planCents <= planPaid.leftCents) return;
  const excess = voice.money(shift(split, 'overMaximumCents', split.planCents - planPaid.leftCents));
  const figures = { limit: voice.money(planPaid.limitCents), left: voice.money(planPaid.leftCents), excess };
  split.findings.push(voice.finding('planMaximum', figures));
};

const coordinateWithEarlierPayers: Step = (split, { claim, voice }) => {
  const earlierCents = previouslyPaid(claim);
  if (earlierCents === 0) return;
  const aloneCents = patientCents(split);
  const unpaidCents = Math.max(0, split.planCents + aloneCents - earlierCents);
  split.planCents = Math.min(split.planCents, unpaidCents);
  cutSharesTo(split, unpaidCents - split.planCents);
  split.findings.push(
    voice.note('coordinated', {
      earlier: voice.money(earlierCents),
      paid: voice.money(split.planCents),
      from: voice.money(aloneCents),
      to: voice.money(patientCents(split)),
    }),
  );
};

const countPayment: Step = (split, _, { planPaid }) => count(split, planPaid, split.planCents);

const STEPS = [
  takeDeductible,
  takeCopay,
  takeCoinsurance,
  stopAtOutOfPocketMax,
  countPatientShares,
  stopAtPlanMax,
  coordinateWithEarlierPayers,
  countPayment,
];

/** Divides the eligible amount between the patient, earlier payers and the plan. */
export function splitCost(facts: Case, eligibleCents: Cents): Split {
  const shares = { deductibleCents: 0, copayCents: 0, coinsuranceCents: 0, overMaximumCents: 0 };
  // With a prototype, each new name would cost V8 a new hidden class.
  const added = Object.create(null);
  const split: Split = { shares, planCents: eligibleCents, added, findings: [] };
  const allowances = allowancesOf(facts);
  for (const step of STEPS) step(split, facts, allowances);
  return split;
}

/** Moves up to `mostCents` from the plan to the patient, and returns what moved. */
function shift(split: Split, share: keyof Split['shares'], mostCents: Cents): Cents {
  const cents = Math.min(mostCents, split.planCents);
  split.shares[share] = cents;
  split.planCents -= cents;
  return cents;
}

/** The last share taken is the first to be cut. */
function cutSharesTo({ shares }: Split, totalCents: Cents): void {
  let leftCents = totalCents;
  for (const share of SHARES) {
    shares[share] = Math.min(shares[share], leftCents);
    leftCents -= shares[share];
  }
}

function patientCents({ shares }: Split): Cents {
  return SHARES.reduce((sum, share) => sum + shares[share], 0);
}

function count(split: Split, allowance: Allowance | undefined, cents: Cents): void {
  if (allowance && cents > 0) split.added[allowance.accumulator] = cents;
}

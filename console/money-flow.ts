import type { Amounts } from '../src/claims/decision.js';
import type { Cents } from '../src/claims/money.js';

export type Bearer = 'plan' | 'earlier' | 'patient' | 'pharmacy';

export interface Priced extends Omit<Amounts, 'accepted'> {
  submittedCents: Cents;
  previouslyPaidCents: Cents;
}

/** One bar of the chart: a level that stands on zero, or a change from the amount before it. */
export interface Step {
  label: string;
  isLevel: boolean;
  fromCents: Cents;
  toCents: Cents;
  bearer?: Bearer;
}

/** From what was submitted, through the cuts and then the shares, to what the plan pays. */
export function moneyFlow(priced: Priced): Step[] {
  const { submittedCents, eligibleCents, absorbedCents, previouslyPaidCents } = priced;
  const steps: Step[] = [];
  let atCents = submittedCents;
  const level = (label: string, cents: Cents, bearer?: Bearer): void => {
    steps.push({ label, isLevel: true, fromCents: 0, toCents: cents, bearer });
    atCents = cents;
  };
  const take = (label: string, cents: Cents, bearer: Bearer): void => {
    if (cents !== 0)
      steps.push({ label, isLevel: false, fromCents: atCents, toCents: atCents - cents, bearer });
    atCents -= cents;
  };

  // What an earlier payer paid beyond the eligible amount spares the patient that much of the cut.
  const chargeableCents = submittedCents - eligibleCents - absorbedCents;
  const coveredCents = Math.min(chargeableCents, Math.max(0, previouslyPaidCents - eligibleCents));
  level('Submitted', submittedCents);
  take('Cut, pharmacy absorbs', absorbedCents, 'pharmacy');
  take('Cut, earlier payer paid', coveredCents, 'earlier');
  take(eligibleCents > 0 ? 'Cut, patient pays' : 'Not covered', chargeableCents - coveredCents, 'patient');
  if (eligibleCents > 0 && eligibleCents < submittedCents) level('Eligible', eligibleCents);
  take('Earlier payer paid', Math.min(previouslyPaidCents, eligibleCents), 'earlier');
  take('Deductible', priced.deductibleCents, 'patient');
  take('Co-pay', priced.copayCents, 'patient');
  take('Co-insurance', priced.coinsuranceCents, 'patient');
  take('Over the plan maximum', priced.overMaximumCents, 'patient');
  take('Generic incentive', -priced.genericIncentiveCents, 'plan');
  level('Plan pays', priced.paymentCents, 'plan');
  return steps;
}

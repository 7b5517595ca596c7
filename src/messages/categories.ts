import type { Amounts } from '../claims/decision.js';
import { SYSTEM } from './systems.js';

type AmountName = Exclude<keyof Amounts, 'accepted'>;

/** The guide's adjudication categories beside the accepted components, with the amount that each holds. */
export const SHARE_CATEGORIES = {
  GenericIncentive: 'genericIncentiveCents',
  Deductible: 'deductibleCents',
  Copay: 'copayCents',
  'Co-Insurance': 'coinsuranceCents',
} as const satisfies Record<string, AmountName>;

/** `ClaimResponse.total`, with each category's system. The guide's own totals were not seen, so the choice is ours. */
export const TOTAL_CATEGORIES = {
  submitted: SYSTEM.adjudication,
  eligible: SYSTEM.adjudication,
  benefit: SYSTEM.adjudication,
  PreviouslyPaid: SYSTEM.ownAdjudication,
  OverMaximum: SYSTEM.ownAdjudication,
  Absorbed: SYSTEM.ownAdjudication,
  PatientPays: SYSTEM.ownAdjudication,
} as const;

export type TotalCategory = keyof typeof TOTAL_CATEGORIES;

/** The part names of `DailyTotalsByDate` are these two halves around `Number` or `Amt`. */
export const PAYEE_SUFFIXES = { provider: 'PayProvider', subscriber: 'PayCardholder' } as const;
export const KIND_INFIXES = { claim: '', reversal: 'Reversals', 'prior-reversal': 'PriorReversals' } as const;

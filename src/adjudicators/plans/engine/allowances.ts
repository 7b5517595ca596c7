import type { IsoDate } from '../../../claims/dates.js';
import type { Cents } from '../../../claims/money.js';
import { type Case, type Limit, type Plan, YEARLY_PER_PERSON } from './model.js';

const MONTHS_IN = { year: 12, quarter: 3, month: 1 };

/** A limit as it stands for one patient on one day. */
export interface Allowance {
  /** The name of its running sum in the ledger. */
  accumulator: string;
  limitCents: Cents;
  leftCents: Cents;
}

export type Allowances = Record<'deductible' | 'outOfPocket' | 'planPaid', Allowance | undefined>;

export function allowancesOf({ claim, member, account }: Case): Allowances {
  const { plan } = member;
  const allowance = (name: keyof Allowances, limit?: Limit, limitCents = limit?.cents) => {
    if (limitCents === undefined) return undefined;
    const { period, per } = limit ?? YEARLY_PER_PERSON;
    const holder = per === 'family' ? per : member.person;
    const accumulator = `${name} ${period} ${firstMonth(claim.serviceDate, period, plan)} ${holder}`;
    const leftCents = Math.max(0, limitCents - (account.accumulators[accumulator] ?? 0));
    return { accumulator, limitCents, leftCents };
  };
  return {
    deductible: allowance('deductible', plan.deductible, member.deductibleCents),
    outOfPocket: allowance('outOfPocket', plan.outOfPocketMax, member.outOfPocketMaxCents),
    planPaid: allowance('planPaid', plan.planMax),
  };
}

/** The month, as `2025-08`, in which the period around a date began. */
function firstMonth(date: IsoDate, period: Limit['period'], { yearStarts }: Plan): string {
  const early = Number(date.slice(8)) < yearStarts.day ? 1 : 0;
  const month = Number(date.slice(0, 4)) * 12 + Number(date.slice(5, 7)) - 1 - early;
  const first = month - ((month - yearStarts.month + 1) % MONTHS_IN[period]);
  return `${Math.floor(first / 12)}-${String((first % 12) + 1).padStart(2, '0')}`;
}

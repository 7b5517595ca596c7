import type { Account } from '../../../claims/account.js';
import type { Claim, Component, PlanType } from '../../../claims/claim.js';
import type { IsoDate, LocalTime } from '../../../claims/dates.js';
import type { Decimal } from '../../../claims/decimal.js';
import type { Cents } from '../../../claims/money.js';
import type { Voice } from './voice.js';

export const PERIODS = ['year', 'quarter', 'month'] as const;
export const HOLDERS = ['person', 'family'] as const;
export const GENERIC_POLICIES = ['none', 'standard', 'mandatory'] as const;
export type GenericPolicy = (typeof GENERIC_POLICIES)[number];

/** An amount that claims use up over a period. */
export interface Limit {
  cents: Cents;
  period: (typeof PERIODS)[number];
  per: (typeof HOLDERS)[number];
}

export const YEARLY_PER_PERSON = { period: 'year', per: 'person' } as const;

export interface UpchargeTier {
  fromCents: Cents;
  percent: Decimal;
  maxCents?: Cents;
}

export interface Plan {
  name: string;
  type?: PlanType;
  yearStarts: { month: number; day: number };
  generic: GenericPolicy;
  /** The highest `fromCents` first. */
  upchargeTiers: UpchargeTier[];
  feeMaxCents?: Cents;
  compoundingMaxCents?: Cents;
  specialServiceMaxCents?: Cents;
  pharmacyAbsorbs: Component[];
  deductible?: Limit;
  copayCents: Cents;
  coinsurancePercent: Decimal;
  coinsuranceMaxCents?: Cents;
  outOfPocketMax?: Limit;
  planMax?: Limit;
  maxDaysSupply?: number;
  refillAfterPercent?: number;
  claimWindowDays?: number;
  reversalWindowDays?: number;
}

/** One person's coverage for one period: a row of the members file. Its numbers have been through `foldId`. */
export interface Enrolment {
  row: number;
  clientId: string;
  carrier?: string;
  group?: string;
  patientCode?: string;
  healthNumber?: string;
  firstName: string;
  lastName: string;
  birthDate: IsoDate;
  /** Names the person within the family, in the ledger. */
  person: string;
  plan: Plan;
  start?: IsoDate;
  end?: IsoDate;
  deductibleCents?: Cents;
  outOfPocketMaxCents?: Cents;
}

export const PRODUCT_STATUSES = ['covered', 'limited', 'not-covered', 'service'] as const;

/** A row of the formulary. */
export interface Listing {
  code: string;
  name: string;
  status: (typeof PRODUCT_STATUSES)[number];
  unitPrice?: Decimal;
  referencePrice?: Decimal;
  ingredients: string[];
  /** Products of one group are interchangeable. */
  group?: string;
  reasonCodes: string[];
  unit?: string;
  productUrl?: string;
  coverageUrl?: string;
}

/** The gravest first. */
export const SEVERITIES = ['high', 'moderate', 'low'] as const;

export interface Interaction {
  severity: (typeof SEVERITIES)[number];
  detail?: string;
}

export function graver(known: Interaction | undefined, other: Interaction): Interaction {
  return known && SEVERITIES.indexOf(known.severity) <= SEVERITIES.indexOf(other.severity) ? known : other;
}

/** By one ingredient and then the other, in either order. */
export type Interactions = ReadonlyMap<string, ReadonlyMap<string, Interaction>>;

export interface Drugs {
  products: ReadonlyMap<string, Listing>;
  interactions: Interactions;
}

/** What is known before the patient is found. */
export interface Submission {
  claim: Claim;
  now: LocalTime;
  voice: Voice;
}

/** All that a decision depends on. */
export interface Case extends Submission {
  member: Enrolment;
  drugs: Drugs;
  account: Account;
}

import { COMPONENTS, type Component, PLAN_TYPES, type PlanType } from '../../claims/claim.js';
import { MAX_CENTS } from '../../claims/money.js';
import { GENERIC_POLICIES, type GenericPolicy, HOLDERS, type Limit, PERIODS } from './engine/model.js';

export type LimitSettings = { amount: number } & Partial<Pick<Limit, 'period' | 'per'>>;

/** One plan as the configuration writes it, in dollars. A key left out means no such rule. */
export interface PlanSettings {
  type?: PlanType;
  yearStarts?: string;
  generic?: GenericPolicy;
  upchargeMax?: { from: number; percent: number; max?: number }[];
  feeMax?: number;
  compoundingMax?: number;
  specialServiceMax?: number;
  pharmacyAbsorbs?: Component[];
  deductible?: LimitSettings;
  copay?: number;
  coinsurance?: { percent: number; maxPerClaim?: number };
  outOfPocketMax?: LimitSettings;
  planMax?: LimitSettings;
  maxDaysSupply?: number;
  refillAfterPercent?: number;
  claimWindowDays?: number;
  reversalWindowDays?: number;
}

export interface PlansSettings {
  members: string;
  formulary: string;
  interactions?: string;
  plans: Record<string, PlanSettings | null>;
}

const oneOf = (values: readonly string[]) => ({ enum: values, description: `one of ${values.join(', ')}` });
const record = (description: string, properties: Record<string, object>, required: string[] = []) => ({
  type: 'object',
  description,
  properties,
  required,
  additionalProperties: false,
});

const path = { type: 'string', minLength: 1, description: 'the path of a file' };
const dollars = {
  type: 'number',
  minimum: 0,
  maximum: MAX_CENTS / 100,
  description: 'dollars, such as 8.83',
};
const percent = { type: 'number', minimum: 0, maximum: 100, description: 'a number from 0 to 100' };
const days = { type: 'integer', minimum: 0, maximum: 36_500, description: 'a number of days, up to 36500' };
const limit = record(
  'like { amount: 100, period: year, per: person }',
  { amount: dollars, period: oneOf(PERIODS), per: oneOf(HOLDERS) },
  ['amount'],
);
const tier = record('like { from: 0, percent: 8 }', { from: dollars, percent, max: dollars }, [
  'from',
  'percent',
]);

const plan = record('the rules of a plan, such as { copay: 2 }', {
  type: oneOf(PLAN_TYPES),
  yearStarts: {
    type: 'string',
    pattern: '^(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])$',
    description: 'a month and a day up to the 28th, such as 08-01',
  },
  generic: oneOf(GENERIC_POLICIES),
  upchargeMax: { type: 'array', items: tier, description: 'a list like [{ from: 0, percent: 8 }]' },
  feeMax: dollars,
  compoundingMax: dollars,
  specialServiceMax: dollars,
  pharmacyAbsorbs: {
    type: 'array',
    items: oneOf(COMPONENTS),
    description: 'a list like [Upcharge, ProfFee]',
  },
  deductible: limit,
  copay: dollars,
  coinsurance: record('like { percent: 20 }', { percent, maxPerClaim: dollars }, ['percent']),
  outOfPocketMax: limit,
  planMax: limit,
  maxDaysSupply: days,
  refillAfterPercent: percent,
  claimWindowDays: days,
  reversalWindowDays: days,
});

export const PLANS_SCHEMA = {
  required: ['members', 'formulary', 'plans'],
  properties: {
    members: path,
    formulary: path,
    interactions: path,
    plans: {
      type: 'object',
      minProperties: 1,
      // YAML reads a name with nothing under it as null: a plan with no rules.
      additionalProperties: { ...plan, nullable: true },
      description: 'one or more plans by name',
    },
  },
};

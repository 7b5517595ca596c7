import { type Decimal, parseDecimal } from '../../../claims/decimal.js';
import { type Cents, toCents } from '../../../claims/money.js';
import { type Limit, type Plan, YEARLY_PER_PERSON } from '../engine/model.js';
import type { LimitSettings, PlanSettings, PlansSettings } from '../settings.js';

type Report = (fault: string) => void;

/** The plans of one adjudicator, found by name in any letter case. */
export class Plans {
  readonly all: Plan[];
  readonly #byName = new Map<string, Plan>();

  constructor(settings: PlansSettings['plans'], report: Report) {
    this.all = Object.entries(settings).map(([name, rules]) =>
      toPlan(name, rules ?? {}, (fault) => report(`plans.${name}.${fault}`)),
    );
    for (const plan of this.all) {
      if (this.named(plan.name))
        report(`plans.${plan.name}: another plan has this name in other letter case. Rename one.`);
      this.#byName.set(plan.name.toLowerCase(), plan);
    }
  }

  named(name: string): Plan | undefined {
    return this.#byName.get(name.toLowerCase());
  }
}

function toPlan(name: string, rules: PlanSettings, report: Report): Plan {
  const cents = (key: string, dollars: number): Cents => {
    const amount = toCents(decimal(dollars));
    if (amount === undefined) report(`${key}: ${dollars} is finer than a cent. Give two decimals at most.`);
    return amount ?? 0;
  };
  const optional = (key: string, dollars?: number) =>
    dollars === undefined ? undefined : cents(key, dollars);
  const limit = (key: string, rule?: LimitSettings): Limit | undefined =>
    rule && {
      cents: cents(`${key}.amount`, rule.amount),
      period: rule.period ?? YEARLY_PER_PERSON.period,
      per: rule.per ?? YEARLY_PER_PERSON.per,
    };
  const tiers = (rules.upchargeMax ?? []).map((tier) => ({
    fromCents: cents('upchargeMax.from', tier.from),
    percent: decimal(tier.percent),
    maxCents: optional('upchargeMax.max', tier.max),
  }));
  if (new Set(tiers.map((tier) => tier.fromCents)).size < tiers.length) {
    report('upchargeMax: two tiers have the same "from". Keep one.');
  }
  const [month = 1, day = 1] = rules.yearStarts?.split('-').map(Number) ?? [];
  return {
    name,
    type: rules.type,
    yearStarts: { month, day },
    generic: rules.generic ?? 'none',
    upchargeTiers: tiers.sort((left, right) => right.fromCents - left.fromCents),
    feeMaxCents: optional('feeMax', rules.feeMax),
    compoundingMaxCents: optional('compoundingMax', rules.compoundingMax),
    specialServiceMaxCents: optional('specialServiceMax', rules.specialServiceMax),
    pharmacyAbsorbs: rules.pharmacyAbsorbs ?? [],
    deductible: limit('deductible', rules.deductible),
    copayCents: cents('copay', rules.copay ?? 0),
    coinsurancePercent: decimal(rules.coinsurance?.percent ?? 0),
    coinsuranceMaxCents: optional('coinsurance.maxPerClaim', rules.coinsurance?.maxPerClaim),
    outOfPocketMax: limit('outOfPocketMax', rules.outOfPocketMax),
    planMax: limit('planMax', rules.planMax),
    maxDaysSupply: rules.maxDaysSupply,
    refillAfterPercent: rules.refillAfterPercent,
    claimWindowDays: rules.claimWindowDays,
    reversalWindowDays: rules.reversalWindowDays,
  };
}

function decimal(value: number): Decimal {
  return parseDecimal(String(value)) ?? '0';
}

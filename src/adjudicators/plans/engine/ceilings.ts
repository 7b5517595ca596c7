import { COMPONENTS, type Component, type ComponentCents } from '../../../claims/claim.js';
import type { CodeName } from '../../../claims/codes.js';
import { compareDecimals, type Decimal } from '../../../claims/decimal.js';
import type { Finding } from '../../../claims/decision.js';
import { type Cents, costOf, percentOf } from '../../../claims/money.js';
import type { Review } from './edit.js';
import type { Listing, Plan } from './model.js';

const PRESCRIBER_CHOICE = '1';

/** The most that is accepted, if there is a most, and the code for a cut. */
type Ceiling = (review: Review, accepted: ComponentCents) => [Cents | undefined, CodeName];

const CEILINGS: Record<Component, Ceiling> = {
  DrugCost: ({ claim, member, product }) => {
    const price = product && payablePrice(product, member.plan, claim.productSelection);
    if (price === undefined) return [undefined, 'drugCostCut'];
    return [costOf(claim.quantity, price), price === product?.unitPrice ? 'drugCostCut' : 'genericPrice'];
  },
  Upcharge: ({ member }, { DrugCost: costCents }) => {
    const tier = member.plan.upchargeTiers.find(({ fromCents }) => fromCents <= costCents);
    return [tier && Math.min(percentOf(costCents, tier.percent), tier.maxCents ?? Infinity), 'upchargeCut'];
  },
  ProfFee: ({ member, product }) => {
    if (product?.status !== 'service') return [member.plan.feeMaxCents, 'feeCut'];
    return [product.unitPrice === undefined ? undefined : costOf('1', product.unitPrice), 'feeCut'];
  },
  CompoundingCharge: ({ member }) => [member.plan.compoundingMaxCents, 'compoundingCut'],
  SSF: ({ member }) => [member.plan.specialServiceMaxCents, 'specialServiceCut'],
};

/** The most that a plan accepts for one unit. */
export function payablePrice(product: Listing, plan: Plan, selection?: string): Decimal | undefined {
  const { unitPrice, referencePrice } = product;
  const substitutes =
    plan.generic === 'mandatory' || (plan.generic === 'standard' && selection !== PRESCRIBER_CHOICE);
  if (!substitutes || referencePrice === undefined || referencePrice === unitPrice) return unitPrice;
  return unitPrice === undefined || compareDecimals(referencePrice, unitPrice) < 0
    ? referencePrice
    : unitPrice;
}

/** Cuts each part of the price to its own ceiling. */
export function applyCeilings(review: Review): {
  accepted: ComponentCents;
  absorbedCents: Cents;
  findings: Finding[];
} {
  const { claim, member, voice } = review;
  const accepted = { ...claim.submitted };
  const findings: Finding[] = [];
  let absorbedCents = 0;
  for (const component of COMPONENTS) {
    const sentCents = claim.submitted[component];
    if (sentCents === 0) continue;
    const [mostCents = sentCents, code] = CEILINGS[component](review, accepted);
    if (sentCents <= mostCents) continue;
    accepted[component] = mostCents;
    findings.push(voice.finding(code, { from: voice.money(sentCents), to: voice.money(mostCents) }));
    if (member.plan.pharmacyAbsorbs.includes(component)) absorbedCents += sentCents - mostCents;
  }
  if (absorbedCents > 0) findings.push(voice.note('absorbed', { amount: voice.money(absorbedCents) }));
  return { accepted, absorbedCents, findings };
}

import type { Fill } from '../../../claims/account.js';
import type { MitigatedIssue } from '../../../claims/claim.js';
import { INTERVENTION_CODES, interventionFor } from '../../../claims/codes.js';
import { addDays, daysBetween, type IsoDate } from '../../../claims/dates.js';
import type { Finding } from '../../../claims/decision.js';
import { type Edit, type Review, refuseUnlessOverridden } from './edit.js';
import { graver, type Interaction, type Interactions, type Listing } from './model.js';

/** HL7's code for a drug interaction, and CPhA3's. */
const INTERACTION_ISSUES = ['DRG', 'ME'];

interface OnHand {
  fill: Fill;
  other: Listing;
}

export const refillTooSoon: Edit = (review) => {
  const { claim, member, voice } = review;
  const percent = member.plan.refillAfterPercent;
  if (percent === undefined || claim.kind === 'service') return undefined;
  const last = lastFill(review);
  if (!last) return undefined;
  const waitDays = Math.ceil((last.daysSupply * percent) / 100);
  if (daysBetween(last.serviceDate, claim.serviceDate) >= waitDays) return undefined;
  const finding = voice.finding('refillTooSoon', { date: addDays(last.serviceDate, waitDays) });
  return refuseUnlessOverridden('earlyRefill', review, finding);
};

export const interactingDrugs: Edit = (review) => {
  const { claim, product, drugs, voice } = review;
  const interactionWith = (other: Listing) => product && gravest(drugs.interactions, product, other);
  const findings: Finding[] = [];
  let unresolved = false;
  for (const { fill, other } of onHand(review, (one) => interactionWith(one) !== undefined)) {
    const { severity = 'low', detail = '' } = interactionWith(other) ?? {};
    const figures = {
      severity: voice.word(severity),
      product: other.name,
      until: lastDay(fill),
      detail: detail && ` ${detail}`,
    };
    findings.push(voice.finding('interaction', figures));
    const mitigated = claim.mitigatedIssues?.some((issue) => isAbout(issue, claim.product.code, other.code));
    if (severity === 'high' && !mitigated) unresolved = true;
  }
  const refuses = unresolved && !interventionFor('interaction', claim);
  if (refuses)
    findings.push(voice.note('interventionNeeded', { codes: INTERVENTION_CODES.interaction.join(', ') }));
  return { refuses, findings };
};

export const sameIngredientOnHand: Edit = (review) => {
  const { claim, product, voice } = review;
  const sharesIngredient = (other: Listing) =>
    other.ingredients.some((one) => product?.ingredients.includes(one));
  const findings = onHand(review, sharesIngredient).map(({ fill, other }) =>
    voice.finding(fill.pharmacy === claim.pharmacy ? 'sameIngredient' : 'sameIngredientElsewhere', {
      product: other.name,
      until: lastDay(fill),
    }),
  );
  return { refuses: false, findings };
};

/** A fill dated after the claim does not count, so that a late or corrected claim is judged as of its own day. */
function lastFill({ claim, product, drugs, fills }: Review): Fill | undefined {
  const isEquivalent = (code: string) =>
    code === product?.code ||
    (product?.group !== undefined && drugs.products.get(code)?.group === product.group);
  let last: Fill | undefined;
  for (const fill of fills) {
    if (fill.daysSupply === 0 || fill.serviceDate > claim.serviceDate || !isEquivalent(fill.product))
      continue;
    const sameDay = fill.serviceDate === last?.serviceDate;
    if (!last || fill.serviceDate > last.serviceDate || (sameDay && fill.daysSupply > last.daysSupply))
      last = fill;
  }
  return last;
}

/** Other products whose supply overlaps the claim's: for each, its longest-lasting fill here and elsewhere. */
function onHand({ claim, drugs, fills }: Review, matters: (other: Listing) => boolean): OnHand[] {
  if (claim.kind === 'service') return [];
  const found = new Map<string, OnHand>();
  for (const fill of fills) {
    if (fill.daysSupply === 0 || fill.product === claim.product.code) continue;
    const other = drugs.products.get(fill.product);
    if (!other || !matters(other)) continue;
    const ageDays = daysBetween(fill.serviceDate, claim.serviceDate);
    if (ageDays >= fill.daysSupply || -ageDays >= Math.max(1, claim.daysSupply ?? 0)) continue;
    const key = `${fill.pharmacy === claim.pharmacy} ${fill.product}`;
    const known = found.get(key);
    if (!known || lastDay(fill) > lastDay(known.fill)) found.set(key, { fill, other });
  }
  return [...found.values()];
}

function gravest(interactions: Interactions, product: Listing, other: Listing): Interaction | undefined {
  let worst: Interaction | undefined;
  for (const ingredient of product.ingredients) {
    for (const partner of other.ingredients) {
      const found = interactions.get(ingredient)?.get(partner);
      if (found) worst = graver(worst, found);
    }
  }
  return worst;
}

/** An issue of another kind, or one that names only other drugs, says nothing about this interaction. */
function isAbout({ code, products }: MitigatedIssue, claimed: string, other: string): boolean {
  if (code !== undefined && !INTERACTION_ISSUES.includes(code)) return false;
  return products.includes(other) || products.every((product) => product === claimed);
}

function lastDay(fill: Fill): IsoDate {
  return addDays(fill.serviceDate, Math.ceil(fill.daysSupply) - 1);
}

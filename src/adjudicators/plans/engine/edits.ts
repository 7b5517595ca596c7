import { previouslyPaid, sumComponents } from '../../../claims/claim.js';
import { daysBetween, localTime } from '../../../claims/dates.js';
import { compareDecimals } from '../../../claims/decimal.js';
import type { Finding } from '../../../claims/decision.js';
import { foldId } from '../../../claims/spelling.js';
import { type Edit, type Review, refuse, refuseUnlessOverridden } from './edit.js';
import type { Submission } from './model.js';

/** Where a day begins first in Canada. */
const EARLIEST_ZONE = 'America/St_Johns';

export function serviceInFuture({ claim, now, voice }: Submission): Finding | undefined {
  const date = claim.serviceDate;
  if (date <= now.date || date <= localTime(now.epochMs, EARLIEST_ZONE).date) return undefined;
  return voice.finding('futureService', { date });
}

export function earlierPaymentsExceedClaim({ claim, voice }: Submission): Finding | undefined {
  const paidCents = previouslyPaid(claim);
  const submittedCents = sumComponents(claim.submitted);
  if (paidCents <= submittedCents) return undefined;
  return voice.finding('overpaid', { paid: voice.money(paidCents), submitted: voice.money(submittedCents) });
}

export const outsideCoverage: Edit = ({ claim: { serviceDate: date }, member: { start, end }, voice }) => {
  if (start !== undefined && date < start) return refuse(voice.finding('beforeCoverage', { start, date }));
  if (end !== undefined && date > end) return refuse(voice.finding('afterCoverage', { end, date }));
  return undefined;
};

export const claimTooOld: Edit = ({ claim, member, now, voice }) => {
  const limit = member.plan.claimWindowDays;
  if (limit === undefined) return undefined;
  const days = daysBetween(claim.serviceDate, now.date);
  return days > limit ? refuse(voice.finding('claimTooOld', { days, limit })) : undefined;
};

export const duplicateClaim: Edit = (review) => {
  const { pharmacy, product, serviceDate: date } = review.claim;
  const repeats = review.fills.some(
    (fill) => fill.serviceDate === date && fill.product === product.code && fill.pharmacy === pharmacy,
  );
  if (!repeats) return undefined;
  const finding = review.voice.finding('duplicateClaim', { product: productName(review), date });
  return refuseUnlessOverridden('duplicate', review, finding);
};

export const limitedWithoutReason: Edit = (review) => {
  const { claim, product, voice } = review;
  if (product?.status !== 'limited') return undefined;
  if (claim.reasons.some((reason) => product.reasonCodes.includes(foldId(reason)))) return undefined;
  const codes = product.reasonCodes.join(', ') || voice.word('none');
  return refuse(voice.finding('reasonNeeded', { product: productName(review), codes }));
};

export const notCovered: Edit = (review) => {
  if (review.product && review.product.status !== 'not-covered') return undefined;
  return refuse(review.voice.finding('notCovered', { product: productName(review) }));
};

export const supplyTooLong: Edit = ({ claim: { daysSupply: days = 0 }, member, voice }) => {
  const limit = member.plan.maxDaysSupply ?? days;
  return days > limit ? refuse(voice.finding('supplyTooLong', { days, limit })) : undefined;
};

export const beyondFirstFillLimits: Edit = ({ claim, voice }) => {
  if (!claim.firstFillLimits || claim.fill === 'refill' || claim.kind === 'service') return undefined;
  const { serviceDate: date, quantity, daysSupply: days = 0 } = claim;
  const { expiry = date, quantity: most = quantity, daysSupply: limit = days } = claim.firstFillLimits;
  if (date > expiry) return refuse(voice.finding('firstFillExpired', { expiry, date }));
  if (compareDecimals(quantity, most) > 0) {
    return refuse(
      voice.finding('firstFillTooLarge', { quantity: voice.number(quantity), limit: voice.number(most) }),
    );
  }
  return days > limit ? refuse(voice.finding('firstFillTooLong', { days, limit })) : undefined;
};

function productName({ claim, product }: Review): string {
  return product ? `${product.name} (${product.code})` : claim.product.code;
}

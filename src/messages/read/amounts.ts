import {
  COMPONENTS,
  type Component,
  type ComponentCents,
  type EarlierPayer,
  noComponents,
  PLAN_TYPES,
  sumComponents,
} from '../../claims/claim.js';
import { type Cents, formatCents, MAX_CENTS } from '../../claims/money.js';
import { SYSTEM } from '../systems.js';
import { CLAIM_FIELDS, type Field, freeText } from './fields.js';
import type { Reading } from './reading.js';
import { at, hasCode, type Slot } from './slot.js';

const COMPONENT_FIELDS: Record<Component, Field> = {
  DrugCost: CLAIM_FIELDS.drugCost,
  Upcharge: CLAIM_FIELDS.upcharge,
  ProfFee: CLAIM_FIELDS.professionalFee,
  CompoundingCharge: CLAIM_FIELDS.compoundingCharge,
  SSF: CLAIM_FIELDS.specialServiceFee,
};
const ITEM_NET: Field = { label: 'item’s net', place: 'Claim.item.net' };
const DETAIL_NET: Field = { label: 'detail’s net', place: 'Claim.item.detail.net' };
const TOTAL: Field = { label: 'claim’s total', place: 'Claim.total' };
const EARLIER_IIN = freeText('earlier payer’s IIN');
const MAX_EARLIER_PAYERS = 9;

/** What the pharmacy asks for. `whole` is the component that an item without details stands for. */
export function readSubmitted(
  reading: Reading,
  claim: fhir4.Claim,
  item: fhir4.ClaimItem,
  whole: Component,
): ComponentCents {
  const faultsBefore = reading.faults.length;
  const slots = componentSlots(reading, item, whole);
  const submitted = noComponents();
  for (const component of COMPONENTS) {
    const field = COMPONENT_FIELDS[component];
    submitted[component] = sumAt(reading, field, reading.all(field, slots[component] ?? []));
  }
  const sumCents = sumComponents(submitted);
  if (sumCents > MAX_CENTS)
    reading.fault(`The claim is for more than ${formatCents(MAX_CENTS)}. Split it.`, item);
  // A sum of faulty parts would only repeat their faults.
  const knownCents = reading.faults.length > faultsBefore ? undefined : sumCents;
  if (item.detail || knownCents !== undefined) checkSum(reading, ITEM_NET, item.net, knownCents);
  checkSum(reading, TOTAL, claim.total, knownCents);
  for (const { net, subDetail } of item.detail ?? []) {
    const parts = subDetail?.flatMap((part) => at(part.net, 'value') ?? []);
    if (parts?.length) checkSum(reading, DETAIL_NET, net, sumAt(reading, DETAIL_NET, parts));
  }
  return submitted;
}

function componentSlots(
  reading: Reading,
  item: fhir4.ClaimItem,
  whole: Component,
): Partial<Record<Component, Slot[]>> {
  // With an expression in play, codes that we do not know are the adjudicator's own; the sums still catch a stray.
  const ownCodes = COMPONENTS.some((component) => reading.isOverridden(COMPONENT_FIELDS[component]));
  if (!item.detail) {
    const net = at(item.net, 'value');
    if (ownCodes) return {};
    reading.need(ITEM_NET, net, item, 'net');
    return net ? { [whole]: [net] } : {};
  }
  const slots: Partial<Record<Component, Slot[]>> = {};
  for (const detail of item.detail) {
    const component = COMPONENTS.find((code) => hasCode(detail.productOrService, code));
    if (component) {
      const net = reading.need(COMPONENT_FIELDS[component], at(detail.net, 'value'), detail, 'net');
      slots[component] ??= [];
      if (net) slots[component].push(net);
    } else if (!ownCodes) {
      const message = `This part of the price has no known code. Use one of ${COMPONENTS.join(', ')}.`;
      reading.fault(message, detail, 'productOrService', { type: 'code-invalid' });
    }
  }
  return slots;
}

function sumAt(reading: Reading, field: Field, slots: Slot[]): Cents {
  return slots.reduce((sum, slot) => sum + (reading.centsAt(field, slot) ?? 0), 0);
}

function checkSum(reading: Reading, field: Field, money: fhir4.Money | undefined, sumCents?: Cents): void {
  const slot = at(money, 'value');
  const cents = reading.centsAt(field, slot);
  if (!slot || cents === undefined || sumCents === undefined || cents === sumCents) return;
  const problem = `is ${formatCents(cents)}, and its parts add up to ${formatCents(sumCents)}. Make them agree.`;
  reading.reject(field, slot, problem, 'business-rule');
}

export function readEarlierPayers(reading: Reading, claim: fhir4.Claim): EarlierPayer[] {
  const field = CLAIM_FIELDS.previouslyPaid;
  if (reading.isOverridden(field)) {
    return reading.all(field, []).map((slot) => ({ paidCents: reading.centsAt(field, slot) ?? 0 }));
  }
  const earlier = claim.insurance.filter((insurance) => !insurance.focal && insurance.claimResponse);
  if (earlier.length > MAX_EARLIER_PAYERS) {
    reading.reject(
      field,
      { holder: claim, key: 'insurance' },
      `appears more than ${MAX_EARLIER_PAYERS} times.`,
    );
    return [];
  }
  const responses = earlier
    .sort((left, right) => left.sequence - right.sequence)
    .flatMap(
      ({ claimResponse = {} }) => reading.follow(claimResponse, claim, 'ClaimResponse', field.code) ?? [],
    );
  return [...new Set(responses)].map((response) => readEarlierPayer(reading, claim, response));
}

function readEarlierPayer(reading: Reading, claim: fhir4.Claim, response: fhir4.ClaimResponse): EarlierPayer {
  const field = CLAIM_FIELDS.previouslyPaid;
  if (response.status !== 'active' || (claim.use === 'claim' && response.use !== 'claim')) {
    const key = response.status === 'active' ? 'use' : 'status';
    reading.reject(
      field,
      { holder: response, key },
      'comes from a response that paid nothing for real. Leave it out.',
    );
  }
  // Counting a stated benefit as unpaid would pay it twice.
  const benefit = response.total?.find((total) => hasCode(total.category, 'benefit'));
  const planTypes = response.subType?.coding?.filter(
    ({ system = SYSTEM.planType }) => system === SYSTEM.planType,
  );
  return {
    paidCents:
      reading.centsAt(field, at(response.payment?.amount, 'value') ?? at(benefit?.amount, 'value')) ?? 0,
    planType: PLAN_TYPES.find((type) => planTypes?.some((coding) => coding.code === type)),
    iin: reading.textAt(EARLIER_IIN, at(response.insurer.identifier, 'value')),
  };
}

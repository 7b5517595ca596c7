import { type Claim, type Product, restoreLeadingZeros } from '../../claims/claim.js';
import { type Decimal, decimalPlaces } from '../../claims/decimal.js';
import { SYSTEM } from '../systems.js';
import { CLAIM_FIELDS, type Field, freeText } from './fields.js';
import type { Reading } from './reading.js';
import { at, codeAt, type Slot } from './slot.js';

const MAX_DAYS_SUPPLY = 9999;
const QUANTITY = /^\d{1,9}(\.\d{1,6})?$/;
const DAYS_IN_UNIT: [RegExp, number][] = [
  [/^(d|j|days?|jours?|day\(s\)|jour\(s\))$/i, 1],
  [/^(wk|weeks?|semaines?)$/i, 7],
];
const NO_CODE_SYSTEM = /\/(v3-NullFlavor|data-absent-reason)$/;
const PRODUCT_SYSTEM = freeText('product’s code system');
const QUANTITY_UNIT = freeText('quantity’s unit');

/** What was supplied: product, quantity and days. */
export type Supply = Pick<
  Claim,
  'product' | 'quantity' | 'quantityUnit' | 'daysSupply' | 'fill' | 'productSelection'
>;

export function readSupply(
  reading: Reading,
  item: fhir4.ClaimItem,
  kind: Claim['kind'],
  dispense: fhir4.MedicationDispense | undefined,
): Supply | undefined {
  const { quantity: quantityField, daysSupply: daysField } = CLAIM_FIELDS;
  const product = readProduct(
    reading,
    productCodeAt(item.productOrService) ?? medicationCodeAt(reading, dispense),
  );
  reading.need(CLAIM_FIELDS.product, product, item, 'productOrService');

  const quantitySlot = reading.first(
    quantityField,
    at(item.quantity, 'value') ?? at(dispense?.quantity, 'value'),
  );
  const quantity =
    kind === 'service' && !quantitySlot ? '1' : readQuantity(reading, quantityField, quantitySlot);
  reading.need(quantityField, quantity, item, 'quantity');
  if (kind === 'dispense' && quantitySlot && quantity === '0') {
    reading.reject(quantityField, quantitySlot, 'is zero. Send how much was dispensed.');
  }
  const measure: fhir4.Quantity = quantitySlot?.holder ?? {};
  const daysSupply = readDays(
    reading,
    daysField,
    reading.first(daysField, at(dispense?.daysSupply, 'value')),
  );
  if (dispense) reading.need(daysField, daysSupply, dispense, 'daysSupply');

  const selection = codeAt(dispense?.substitution?.reason?.[0], SYSTEM.productSelection);
  const supply = {
    quantityUnit: reading.textAt(QUANTITY_UNIT, at(measure, 'code') ?? at(measure, 'unit')),
    daysSupply,
    fill: fillOf(reading.text(CLAIM_FIELDS.fill, codeAt(dispense?.type, SYSTEM.actCode))),
    productSelection: reading.text(CLAIM_FIELDS.productSelection, selection),
  };
  return product && quantity !== undefined ? Object.assign(supply, { product, quantity }) : undefined;
}

/** Formularies list DINs, so a DIN goes before another code for the same product. */
export function productCodeAt(concept: fhir4.CodeableConcept | undefined): Slot | undefined {
  const codings = concept?.coding?.filter(({ code, system = '' }) => code && !NO_CODE_SYSTEM.test(system));
  const listed = codings?.find(({ system }) => system === SYSTEM.din || system === SYSTEM.npn);
  return at(listed ?? codings?.[0], 'code');
}

export function medicationCodeAt(
  reading: Reading,
  resource: fhir4.MedicationDispense | fhir4.MedicationRequest | fhir4.MedicationStatement | undefined,
): Slot | undefined {
  const medication = resource && reading.target(resource.medicationReference, resource);
  return productCodeAt(
    medication?.resourceType === 'Medication' ? medication.code : resource?.medicationCodeableConcept,
  );
}

function readProduct(reading: Reading, usual: Slot | undefined): Product | undefined {
  const slot = reading.first(CLAIM_FIELDS.product, usual);
  const code = reading.textAt(CLAIM_FIELDS.product, slot);
  if (!slot || code === undefined) return undefined;
  const system = reading.textAt(PRODUCT_SYSTEM, at(slot.holder as fhir4.Coding, 'system'));
  return { code: restoreLeadingZeros(code), system };
}

/** The slot is the `value` of a Quantity. */
export function readQuantity(reading: Reading, field: Field, slot: Slot | undefined): Decimal | undefined {
  const quantity = reading.decimalAt(field, slot);
  if (!slot || quantity === undefined || QUANTITY.test(quantity)) return quantity;
  return reading.reject(field, slot, 'must not be negative, and has at most 9 digits and 6 decimals.');
}

/** The slot is the `value` of a Quantity. A month has no fixed length, so it is refused. */
export function readDays(reading: Reading, field: Field, slot: Slot | undefined): number | undefined {
  const count = reading.decimalAt(field, slot);
  if (!slot || count === undefined) return undefined;
  const { code, unit } = slot.holder as fhir4.Quantity;
  const daysInUnit = DAYS_IN_UNIT.find(([spelling]) => spelling.test((code ?? unit ?? 'd').trim()))?.[1];
  if (daysInUnit === undefined) return reading.reject(field, slot, 'is not in days. Use the UCUM code d.');
  const days = Number(count) * daysInUnit;
  if (decimalPlaces(count) === 0 && days >= 0 && days <= MAX_DAYS_SUPPLY) return days;
  return reading.reject(field, slot, `must be a whole number of days, up to ${MAX_DAYS_SUPPLY}.`);
}

// HL7's supply types start with FF for a first fill and RF for a refill; TF is a trial, which is a first fill too.
function fillOf(type: string | undefined): Claim['fill'] {
  if (type === undefined) return undefined;
  if (type.startsWith('FF') || type.startsWith('TF')) return 'first';
  return type.startsWith('RF') ? 'refill' : undefined;
}

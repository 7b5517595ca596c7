import type { FirstFillLimits } from '../../claims/claim.js';
import type { Field } from './fields.js';
import type { Reading } from './reading.js';
import { at } from './slot.js';
import { readDays, readQuantity } from './supply.js';

const FIRST_FILL = 'http://prescribeit.ca/fhir/StructureDefinition/ext-medicationorder-dispense-first-fill';
const DOSAGE_SEQUENCE = 'http://hl7.org/fhir/StructureDefinition/extension-Dosage.sequence';

const EXPIRY: Field = { label: 'first fill’s expiry', place: 'a valueDate' };
const QUANTITY: Field = { label: 'first fill’s quantity', place: 'a valueQuantity' };
const SUPPLY: Field = { label: 'first fill’s supply', place: 'a valueDuration' };

/** PrescribeIT numbers dosage lines by position. Its DSTU2 extension stands for R4's `sequence`. */
export function checkDosageLines(reading: Reading, prescription: fhir4.MedicationRequest): void {
  prescription.dosageInstruction?.forEach((line, index) => {
    const extension = extensionOf(line, DOSAGE_SEQUENCE);
    const places = [
      [line, 'sequence', line.sequence],
      [extension, 'value', extension?.valuePositiveInt ?? extension?.valueInteger],
    ] as const;
    for (const [holder, key, number] of places) {
      if (!holder || number === undefined || number === index + 1) continue;
      const message = `Dosage lines are numbered by position. Number this one ${index + 1}, not ${number}.`;
      reading.fault(message, holder, key, { type: 'invariant' });
    }
  });
}

/** From PrescribeIT's extension, and for what that leaves out from R4's `initialFill`. */
export function readFirstFillLimits(
  reading: Reading,
  { dispenseRequest }: fhir4.MedicationRequest,
  claimed: fhir4.Quantity | undefined,
): FirstFillLimits | undefined {
  const extension = extensionOf(dispenseRequest, FIRST_FILL);
  const initialFill = dispenseRequest?.initialFill;
  if (!extension && !initialFill) return undefined;
  const quantity = extensionOf(extension, 'quantity')?.valueQuantity ?? initialFill?.quantity;
  const duration = extensionOf(extension, 'expectedSupplyDuration');
  const supply = duration?.valueDuration ?? duration?.valueQuantity ?? initialFill?.duration;
  // One package is no limit on 100 mL.
  const inOtherUnit = quantity?.code && claimed?.code && quantity.code !== claimed.code;
  return {
    expiry: reading.date(EXPIRY, at(extensionOf(extension, 'expiry'), 'valueDate')),
    quantity: inOtherUnit ? undefined : readQuantity(reading, QUANTITY, at(quantity, 'value')),
    // The profile tells of any other unit.
    daysSupply: supply?.code === 'd' ? readDays(reading, SUPPLY, at(supply, 'value')) : undefined,
  };
}

function extensionOf(element: fhir4.Element | undefined, url: string): fhir4.Extension | undefined {
  return element?.extension?.find((extension) => extension.url === url);
}

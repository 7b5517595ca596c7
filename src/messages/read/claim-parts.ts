import type { Claim } from '../../claims/claim.js';
import { CLAIM_FIELDS } from './fields.js';
import type { Resource } from './message.js';
import type { Reading } from './reading.js';

/** The resources and elements of a message that make up its claim. */
export interface ClaimParts {
  item?: fhir4.ClaimItem;
  insurance?: fhir4.ClaimInsurance;
  patient?: fhir4.Patient;
  coverage?: fhir4.Coverage;
  dispense?: fhir4.MedicationDispense;
  prescription?: fhir4.MedicationRequest;
}

const NOT_DISPENSED = ['cancelled', 'entered-in-error', 'declined'];

export function findClaimParts(reading: Reading, claim: fhir4.Claim, kind: Claim['kind']): ClaimParts {
  const [item, secondItem] = claim.item ?? [];
  if (!item || secondItem) {
    reading.fault('A claim has exactly one item. Send a message for each drug or service.', claim, 'item');
  }
  const [insurance, secondFocal] = claim.insurance.filter((one) => one.focal);
  if (!insurance || secondFocal) {
    const message =
      'Exactly one insurance is focal. Set focal to true on the coverage that this claim is for.';
    reading.fault(message, claim, 'insurance', { fieldCode: CLAIM_FIELDS.clientId.code });
  }
  const dispense = kind === 'dispense' ? findDispense(reading, claim) : undefined;
  const prescription =
    reading.target(claim.prescription, claim) ??
    (dispense && reading.target(dispense.authorizingPrescription?.[0], dispense));
  return {
    item,
    insurance,
    patient: reading.follow(claim.patient, claim, 'Patient'),
    coverage: insurance && reading.follow(insurance.coverage, claim, 'Coverage', CLAIM_FIELDS.clientId.code),
    dispense,
    prescription: prescription?.resourceType === 'MedicationRequest' ? prescription : undefined,
  };
}

function findDispense(reading: Reading, claim: fhir4.Claim): fhir4.MedicationDispense | undefined {
  const field = CLAIM_FIELDS.dispense;
  const overridden = reading.overridden(field) as Resource[] | undefined;
  const pointedAt =
    overridden ?? claim.supportingInfo?.map((info) => reading.target(info.valueReference, claim)) ?? [];
  const named = [...new Set(pointedAt)].filter((resource) => resource?.resourceType === 'MedicationDispense');
  const [dispense, second] =
    named.length > 0 || overridden ? named : reading.message.resources('MedicationDispense');
  if (second) {
    return reading.reject(
      field,
      { holder: claim, key: 'supportingInfo' },
      'could be any of several. Point at one.',
    );
  }
  if (dispense && NOT_DISPENSED.includes(dispense.status)) {
    reading.reject(
      field,
      { holder: dispense, key: 'status' },
      `is ${dispense.status}, so it cannot be claimed.`,
    );
  }
  return reading.need(field, dispense, claim, 'supportingInfo');
}

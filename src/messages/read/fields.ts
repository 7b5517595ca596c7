export interface Field {
  label: string;
  /** Completes "Send it as …". */
  place: string;
  /** The CPhA field's number. The guide lists those up to 40; the rest follow its rule. */
  code?: string;
  /** Characters; 64 unless given. */
  maxLength?: number;
}

const amount = (label: string, detail: string, code: string): Field => ({
  label,
  place: `the net of a Claim.item.detail with the code ${detail}`,
  code,
});

/** What is read from a claim. Configuration can replace the way to each by a FHIRPath expression. */
export const CLAIM_FIELDS = {
  iin: { label: 'IIN', place: 'MessageHeader.destination.receiver.identifier', code: '01' },
  pharmacy: {
    label: 'pharmacy ID',
    place: 'the identifier of Claim.provider or MessageHeader.responsible',
    code: '21',
  },
  traceNumber: {
    label: 'trace number',
    place: 'a Claim.identifier whose system contains "trace"',
    code: '23',
  },
  rxNumber: { label: 'Rx number', place: 'a MedicationRequest.identifier of type FILL', code: '55' },
  dispense: { label: 'dispense', place: 'a MedicationDispense that Claim.supportingInfo points at' },
  product: { label: 'drug or service code', place: 'a code in Claim.item.productOrService', code: '56' },
  serviceDate: { label: 'service date', place: 'Claim.item.servicedDate', code: '22' },
  quantity: { label: 'quantity', place: 'Claim.item.quantity', code: '58' },
  daysSupply: { label: 'days supply', place: 'MedicationDispense.daysSupply, in days', code: '59' },
  fill: { label: 'fill type', place: 'MedicationDispense.type', code: '52' },
  drugCost: amount('drug cost', 'DrugCost', '66'),
  upcharge: amount('upcharge', 'Upcharge', '67'),
  professionalFee: amount('professional fee', 'ProfFee', '68'),
  compoundingCharge: amount('compounding charge', 'CompoundingCharge', '70'),
  specialServiceFee: amount('special service fee', 'SSF', '72'),
  interventions: { label: 'intervention code', place: 'Claim.item.modifier', code: '65', maxLength: 8 },
  productSelection: {
    label: 'product selection',
    place: 'MedicationDispense.substitution.reason',
    code: '62',
  },
  reasons: { label: 'reason for use', place: 'Claim.diagnosis', code: '51' },
  authorization: { label: 'authorization', place: 'Claim.insurance.preAuthRef', code: '64' },
  payee: { label: 'payee', place: 'Claim.payee.type' },
  clientId: { label: 'client ID', place: 'subscriber.identifier of the focal Coverage', code: '32' },
  patientCode: { label: 'patient code', place: 'Coverage.dependent', code: '33' },
  carrier: { label: 'carrier ID', place: 'Coverage.payor.identifier', code: '30' },
  group: { label: 'group', place: 'a Coverage.class of type group', code: '31' },
  firstName: { label: 'first name', place: 'Patient.name.given', code: '37', maxLength: 200 },
  lastName: { label: 'last name', place: 'Patient.name.family', code: '38', maxLength: 200 },
  birthDate: { label: 'birth date', place: 'Patient.birthDate', code: '34' },
  healthNumber: { label: 'health number', place: 'a Patient.identifier of type JHN', code: '39' },
  previouslyPaid: {
    label: 'earlier payment',
    place: 'payment.amount of Claim.insurance.claimResponse',
    code: '75',
  },
  prescriber: { label: 'prescriber ID', place: 'MedicationRequest.requester', code: '61' },
  pharmacist: { label: 'pharmacist ID', place: 'MedicationDispense.performer.actor', code: '76' },
  use: { label: 'use of the claim', place: 'Claim.use' },
} as const satisfies Record<string, Field>;

export type ClaimFieldName = keyof typeof CLAIM_FIELDS;

/** A value that is kept as it came, and needs no remedy but its limit. */
export function freeText(label: string): Field {
  return { label, place: 'text', maxLength: 256 };
}

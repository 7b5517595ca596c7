import {
  type Claim,
  COMPONENTS,
  type EarlierPayer,
  type Practitioner,
  sumComponents,
} from '../../claims/claim.js';
import type { EventCode } from '../events.js';
import { type IdentifierSystems, PCS_PROFILE, SYSTEM } from '../systems.js';
import {
  concept,
  type Draft,
  money,
  newId,
  optionalConcept,
  PAID_IN_FULL,
  PHARMACY_CLAIM,
  referTo,
  writeCpha3Fields,
  writeIdentifier,
} from './elements.js';
import { RawJson } from './json.js';
import { writeCoverage, writePatient } from './member.js';
import { pharmacyIdentifier, type Sender, writeRequest } from './request.js';

const FILL_TYPES = { first: 'FF', refill: 'RF' } as const;

/** What goes on from an earlier payer's own copy. Its references would point into another Bundle. */
const FORWARDED = ['extension', 'created', 'outcome', 'disposition', 'payeeType', 'item', 'total'];

/**
 * A claim as a message that reads back as the same claim. A dispense goes as 01 unless `event` is 04. `priorCopies`
 * are the ClaimResponses that the earlier payers made for the next one, in their order.
 */
export function writeClaimRequest(
  sender: Sender,
  claim: Claim,
  event: EventCode = '03',
  priorCopies: (Record<string, unknown> | undefined)[] = [],
): string {
  const { systems } = sender;
  const patient = writePatient(newId(), claim.member, systems);
  const coverage = writeCoverage(newId(), claim.member, patient, systems, `IIN ${claim.iin}`);
  const pharmacy = {
    resourceType: 'Organization',
    id: newId(),
    identifier: [pharmacyIdentifier(claim.pharmacy, systems)],
  };
  const prescribed = claim.kind === 'dispense' || claim.prescriber || claim.refillsAuthorized !== undefined;
  const prescription = prescribed ? writePrescription(claim, patient, systems) : undefined;
  const dispense =
    claim.kind === 'dispense' && prescription ? writeDispense(claim, patient, prescription) : undefined;
  const earlier = claim.earlierPayers.map((payer, index) =>
    writeEarlierPayer(claim, payer, patient, systems, priorCopies[index]),
  );
  const insurance = [
    ...earlier.map(([cover, response]) => ({
      focal: false,
      coverage: referTo(cover),
      claimResponse: referTo(response),
    })),
    { focal: true, coverage: referTo(coverage), preAuthRef: [claim.authorization] },
  ];
  const focus = {
    resourceType: 'Claim',
    id: newId(),
    language: sender.envelope.language === 'fr' ? 'fr' : undefined,
    extension: writeCpha3Fields(claim.cpha3Fields),
    identifier: [
      { system: systems.traceNumber, value: claim.traceNumber },
      claim.rxNumber === undefined ? undefined : { system: systems.claimId, value: claim.rxNumber },
    ],
    status: 'active',
    type: PHARMACY_CLAIM,
    use: claim.use,
    patient: referTo(patient),
    created: claim.serviceDate,
    enterer: dispense ? undefined : referToPractitioner(claim.pharmacist),
    provider: referTo(pharmacy),
    priority: concept(SYSTEM.priority, 'normal'),
    prescription: prescription && referTo(prescription),
    originalPrescription:
      claim.originalRxNumber === undefined
        ? undefined
        : { identifier: { system: systems.rxNumber, value: claim.originalRxNumber } },
    payee: { type: concept(SYSTEM.payeeType, claim.payee) },
    supportingInfo: dispense && [
      { sequence: 1, category: concept(SYSTEM.claimInformation, 'info'), valueReference: referTo(dispense) },
    ],
    diagnosis: numbered(
      claim.reasons.map((code) => ({ diagnosisCodeableConcept: concept(SYSTEM.reasonForUse, code) })),
    ),
    insurance: numbered(insurance),
    item: numbered([writeItem(claim)]),
    total: money(sumComponents(claim.submitted)),
  };
  const others = [patient, coverage, pharmacy, prescription ?? [], dispense ?? [], ...earlier].flat();
  return writeRequest(sender, claim.kind === 'dispense' && event !== '04' ? '01' : event, claim, [
    focus,
    ...others,
  ]);
}

function numbered(elements: object[]): object[] {
  return elements.map((element, index) => ({ sequence: index + 1, ...element }));
}

function productOf({ product }: Claim): object {
  return concept(product.system ?? SYSTEM.din, product.code);
}

function quantityOf(claim: Claim): object {
  return { value: new RawJson(claim.quantity), unit: claim.quantityUnit };
}

function writeItem(claim: Claim): object {
  const charged = COMPONENTS.filter((component) => claim.submitted[component] > 0);
  return {
    productOrService: productOf(claim),
    modifier: claim.interventions.map((code) => concept(SYSTEM.intervention, code)),
    servicedDate: claim.serviceDate,
    quantity: quantityOf(claim),
    net: money(sumComponents(claim.submitted)),
    detail: numbered(
      charged.map((component) => ({
        productOrService: concept(SYSTEM.category, component),
        net: money(claim.submitted[component]),
      })),
    ),
  };
}

function referToPractitioner(practitioner: Practitioner | undefined): object | undefined {
  const identifier = practitioner?.licence ?? practitioner?.registryId;
  return identifier && { identifier: writeIdentifier(identifier) };
}

function writePrescription(claim: Claim, patient: Draft, systems: IdentifierSystems): Draft {
  const { rxNumber, refillsAuthorized } = claim;
  return {
    resourceType: 'MedicationRequest',
    id: newId(),
    identifier:
      rxNumber === undefined
        ? undefined
        : [writeIdentifier({ type: 'FILL', system: systems.rxNumber, value: rxNumber })],
    status: 'active',
    intent: 'order',
    medicationCodeableConcept: productOf(claim),
    subject: referTo(patient),
    requester: referToPractitioner(claim.prescriber),
    dispenseRequest:
      refillsAuthorized === undefined ? undefined : { numberOfRepeatsAllowed: refillsAuthorized },
  };
}

function writeDispense(claim: Claim, patient: Draft, prescription: Draft): Draft {
  const actor = referToPractitioner(claim.pharmacist);
  const selection = optionalConcept(SYSTEM.productSelection, claim.productSelection);
  return {
    resourceType: 'MedicationDispense',
    id: newId(),
    contained: [{ resourceType: 'Medication', id: 'drug', code: productOf(claim) }],
    status: 'completed',
    medicationReference: { reference: '#drug' },
    subject: referTo(patient),
    performer: actor && [{ actor }],
    authorizingPrescription: [referTo(prescription)],
    type: optionalConcept(SYSTEM.actCode, claim.fill && FILL_TYPES[claim.fill]),
    quantity: quantityOf(claim),
    daysSupply:
      claim.daysSupply === undefined
        ? undefined
        : { value: claim.daysSupply, system: SYSTEM.ucum, code: 'd' },
    substitution: selection && { wasSubstituted: false, reason: [selection] },
  };
}

function writeEarlierPayer(
  claim: Claim,
  payer: EarlierPayer,
  patient: Draft,
  systems: IdentifierSystems,
  copy: Record<string, unknown> = {},
): [Draft, Draft] {
  const forwarded = FORWARDED.filter((key) => copy[key]).map((key) => [
    key,
    new RawJson(JSON.stringify(copy[key])),
  ]);
  const insurer =
    payer.iin === undefined
      ? { display: 'Earlier payer' }
      : { identifier: { system: systems.iin, value: payer.iin } };
  return [
    {
      resourceType: 'Coverage',
      id: newId(),
      status: 'active',
      beneficiary: referTo(patient),
      payor: [insurer],
    },
    {
      resourceType: 'ClaimResponse',
      id: newId(),
      meta: { profile: [`${PCS_PROFILE}profile-claim-response-prior`] },
      status: 'active',
      type: PHARMACY_CLAIM,
      subType: optionalConcept(SYSTEM.planType, payer.planType),
      use: claim.use,
      patient: referTo(patient),
      created: claim.serviceDate,
      insurer,
      outcome: 'complete',
      ...Object.fromEntries(forwarded),
      payment: { type: PAID_IN_FULL, amount: money(payer.paidCents) },
    },
  ];
}

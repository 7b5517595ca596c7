import { type Claim, PAYEES, type Payee, type Product } from '../../claims/claim.js';
import type { Transaction } from '../../claims/envelope.js';
import { EVENTS, type EventCode } from '../events.js';
import { SYSTEM } from '../systems.js';
import { readEarlierPayers, readSubmitted } from './amounts.js';
import { checkAttachments } from './attachments.js';
import { type ClaimParts, findClaimParts } from './claim-parts.js';
import { readMitigatedIssues } from './detected-issues.js';
import { CLAIM_FIELDS, freeText } from './fields.js';
import { isInSystem } from './identifiers.js';
import { readMember } from './member.js';
import { checkPrescriber, readPractitioner } from './practitioner.js';
import { checkDosageLines, readFirstFillLimits } from './prescription.js';
import type { Reading } from './reading.js';
import { at, codeAt, hasCode } from './slot.js';
import { readSupply } from './supply.js';

const MAX_INTERVENTIONS = 10;
const MAX_REASONS = 10;
const MAX_CPHA3_FIELDS = 100;
const TRACE = /trace/i;
const CPHA3_FIELD_ID = /^[A-H]\.\d\d\.\d\d$/;
const CPHA3_VALUE = freeText('CPhA3 field');
const USES = ['claim', 'predetermination'] as const;

export type Parties = Pick<Transaction, 'iin' | 'pharmacy'>;

/** Reads on past a fault, so that the pharmacy hears of all of them at once. */
export function readClaim(
  reading: Reading,
  source: fhir4.Claim,
  event: EventCode,
  parties: Parties,
): Claim | undefined {
  if (source.status !== 'active') {
    reading.fault(
      `The Claim is ${source.status}. Send an active one; to undo a claim, send event 11.`,
      source,
      'status',
    );
  }
  const kind = EVENTS[event].kind === 'dispense' ? 'dispense' : 'service';
  const parts = findClaimParts(reading, source, kind);
  const { item, patient, coverage, dispense, prescription } = parts;
  const { traceNumber, rxNumber } = readNumbers(reading, source, parts);
  const use = reading.choice(CLAIM_FIELDS.use, at(source, 'use'), USES);
  const payee = readPayee(reading, source, event);
  const member = patient && coverage && readMember(reading, patient, coverage);
  const earlierPayers = readEarlierPayers(reading, source);
  if (!item) return undefined;

  const supply = readSupply(reading, item, kind, dispense);
  const submitted = readSubmitted(reading, source, item, kind === 'dispense' ? 'DrugCost' : 'ProfFee');
  const serviced =
    at(item, 'servicedDate') ?? at(item.servicedPeriod, 'start') ?? at(dispense, 'whenHandedOver');
  const serviceDate = reading.date(CLAIM_FIELDS.serviceDate, serviced ?? at(source, 'created'));
  const modifiers = item.modifier?.map((modifier) => codeAt(modifier, SYSTEM.intervention)) ?? [];
  const interventions = reading.texts(CLAIM_FIELDS.interventions, modifiers, MAX_INTERVENTIONS);
  const diagnoses =
    source.diagnosis?.map((one) => codeAt(one.diagnosisCodeableConcept, SYSTEM.reasonForUse)) ?? [];
  const reasons = reading.texts(CLAIM_FIELDS.reasons, diagnoses, MAX_REASONS);
  const authorization = reading.text(CLAIM_FIELDS.authorization, at(parts.insurance?.preAuthRef, 0));
  const prescriber = readPractitioner(
    reading,
    CLAIM_FIELDS.prescriber,
    prescription?.requester,
    prescription ?? source,
  );
  const pharmacist =
    readPractitioner(reading, CLAIM_FIELDS.pharmacist, dispense?.performer?.[0]?.actor, dispense ?? source) ??
    readPractitioner(reading, CLAIM_FIELDS.pharmacist, source.enterer, source);
  const passedAlong = readPassedAlong(reading, source, parts, supply?.product);
  reading.need(CLAIM_FIELDS.serviceDate, serviceDate, item, 'serviced');
  reading.need(CLAIM_FIELDS.use, use, source, 'use');
  if (traceNumber === undefined || !use || !member || !supply || serviceDate === undefined) return undefined;

  return {
    iin: parties.iin,
    pharmacy: parties.pharmacy,
    traceNumber,
    kind,
    use,
    payee,
    rxNumber,
    member,
    product: supply.product,
    serviceDate,
    quantity: supply.quantity,
    quantityUnit: supply.quantityUnit,
    daysSupply: supply.daysSupply,
    fill: supply.fill,
    submitted,
    interventions: interventions.map((code) => code.toUpperCase()),
    productSelection: supply.productSelection,
    reasons,
    authorization,
    earlierPayers,
    prescriber,
    pharmacist,
    originalRxNumber: reading.textAt(
      CLAIM_FIELDS.rxNumber,
      at(source.originalPrescription?.identifier, 'value'),
    ),
    refillsAuthorized: prescription?.dispenseRequest?.numberOfRepeatsAllowed,
    firstFillLimits: passedAlong.firstFillLimits,
    mitigatedIssues: passedAlong.mitigatedIssues,
    cpha3Fields: readCpha3Fields(reading, source),
  };
}

/** What a pharmacy system may pass along from PrescribeIT. All of it is optional, and checked when it is there. */
function readPassedAlong(
  reading: Reading,
  source: fhir4.Claim,
  parts: ClaimParts,
  product: Product | undefined,
): Pick<Claim, 'firstFillLimits' | 'mitigatedIssues'> {
  const { item, dispense, prescription } = parts;
  checkAttachments(reading, source);
  if (prescription) {
    checkDosageLines(reading, prescription);
    checkPrescriber(reading, prescription);
  }
  const claimed = item?.quantity ?? dispense?.quantity;
  return {
    firstFillLimits: prescription && readFirstFillLimits(reading, prescription, claimed),
    mitigatedIssues: readMitigatedIssues(reading, parts, product),
  };
}

export function readNumbers(reading: Reading, source: fhir4.Claim, parts: ClaimParts): Partial<Claim> {
  const { systems } = reading.settings;
  const identifiers = source.identifier ?? [];
  const isTrace = ({ system = '', type }: fhir4.Identifier): boolean =>
    TRACE.test(system) || (type?.coding?.some(({ code = '' }) => TRACE.test(code)) ?? false);
  const trace = identifiers.find((one) => isInSystem(one, systems.traceNumber)) ?? identifiers.find(isTrace);
  const traceNumber = reading.text(CLAIM_FIELDS.traceNumber, at(trace, 'value'));
  reading.need(CLAIM_FIELDS.traceNumber, traceNumber, source, 'identifier');

  const onPrescription = parts.prescription?.identifier ?? [source.prescription?.identifier ?? {}];
  const fill =
    onPrescription.find((one) => hasCode(one.type, 'FILL')) ??
    onPrescription.find((one) => isInSystem(one, systems.rxNumber));
  const other =
    identifiers.find((one) => isInSystem(one, systems.claimId)) ?? identifiers.find((one) => one !== trace);
  const rxNumber = reading.text(CLAIM_FIELDS.rxNumber, at(fill, 'value') ?? at(other, 'value'));
  if (parts.dispense)
    reading.need(CLAIM_FIELDS.rxNumber, rxNumber, parts.prescription ?? source, 'identifier');
  return { traceNumber, rxNumber };
}

function readPayee(reading: Reading, source: fhir4.Claim, event: EventCode): Payee {
  const field = CLAIM_FIELDS.payee;
  const payee = reading.choice(field, codeAt(source.payee?.type, SYSTEM.payeeType), PAYEES);
  if (event === '04' && payee === 'provider') {
    const problem =
      'is the provider, and event 04 pays the cardholder. Send event 01, or the payee subscriber.';
    reading.reject(field, { holder: source, key: 'payee' }, problem, 'business-rule');
  }
  return payee ?? (event === '04' ? 'subscriber' : 'provider');
}

export function readCpha3Fields(reading: Reading, source: fhir4.DomainResource): Claim['cpha3Fields'] {
  const carried = source.extension?.filter(({ url }) => url === SYSTEM.cpha3Field);
  if (!carried?.length) return undefined;
  const fields: Record<string, string> = {};
  for (const extension of carried) {
    const id = extension.extension?.find(({ url }) => url === 'id')?.valueCode ?? '';
    const value = extension.extension?.find(({ url }) => url === 'value');
    const text = reading.textAt(CPHA3_VALUE, at(value, 'valueString'));
    if (CPHA3_FIELD_ID.test(id) && carried.length <= MAX_CPHA3_FIELDS) fields[id] = text ?? '';
    else
      reading.fault(
        `Send at most ${MAX_CPHA3_FIELDS} CPhA3 fields, each with an id such as D.63.03.`,
        extension,
      );
  }
  return fields;
}

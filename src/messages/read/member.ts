import type { Member } from '../../claims/claim.js';
import { type IdentifierSystems, SYSTEM } from '../systems.js';
import { CLAIM_FIELDS, freeText } from './fields.js';
import { identifiersOf, isInSystem, preferSystem, readIdentifier } from './identifiers.js';
import type { Reading } from './reading.js';
import { at, codeAt, hasCode } from './slot.js';

const PROVINCIAL_SYSTEM = /\/NamingSystem\/ca-[a-z]{2}-patient-(hcn|healthcare-id)$/;
const MAX_IDENTIFIERS = 20;
const IDENTIFIER = freeText('patient identifier');
const RELATIONSHIP = { ...freeText('relationship'), code: '36' };
const PAYOR_NAME = freeText('payor’s name');
const PLAN_HOLDER = freeText('plan holder');

function isHealthNumber(identifier: fhir4.Identifier, systems: IdentifierSystems): boolean {
  if (isInSystem(identifier, systems.clientId)) return false;
  return (
    isInSystem(identifier, systems.healthNumber) ||
    hasCode(identifier.type, 'JHN') ||
    PROVINCIAL_SYSTEM.test(identifier.system ?? '')
  );
}

export function readMember(
  reading: Reading,
  patient: fhir4.Patient,
  coverage: fhir4.Coverage,
): Member | undefined {
  const { systems } = reading.settings;
  const patientIdentifiers = patient.identifier?.filter((identifier) => at(identifier, 'value')) ?? [];
  if (patientIdentifiers.length > MAX_IDENTIFIERS) {
    return reading.fault(
      `The patient has over ${MAX_IDENTIFIERS} identifiers. Send fewer.`,
      patient,
      'identifier',
    );
  }
  const { clientId, cardholderIdentifier, healthNumber } = readNumbers(reading, patient, coverage);
  const name = chooseName(patient);
  const { firstName, lastName, birthDate } = CLAIM_FIELDS;
  const first = reading.need(firstName, reading.text(firstName, at(name?.given, 0)), patient, 'name.given');
  const last = reading.need(lastName, reading.text(lastName, at(name, 'family')), patient, 'name.family');
  const born = reading.need(
    birthDate,
    reading.date(birthDate, at(patient, 'birthDate')),
    patient,
    'birthDate',
  );

  const [payor] = coverage.payor;
  const carrier = preferSystem(identifiersOf(reading, payor, coverage), systems.carrier);
  const group = coverage.class?.find((one) => hasCode(one.type, 'group'));
  const payorResource = reading.target(payor, coverage);
  const payorName = payorResource?.resourceType === 'Organization' ? at(payorResource, 'name') : undefined;
  const [planHolder] = identifiersOf(reading, coverage.policyHolder, coverage);
  const member = {
    clientId,
    healthNumber,
    cardholderIdentifier,
    patientIdentifiers: patient.identifier
      ? patientIdentifiers.flatMap((one) => readIdentifier(reading, IDENTIFIER, at(one, 'value')) ?? [])
      : undefined,
    patientCode: reading.text(CLAIM_FIELDS.patientCode, at(coverage, 'dependent')),
    carrier: reading.text(CLAIM_FIELDS.carrier, at(carrier, 'value')),
    group: reading.text(CLAIM_FIELDS.group, at(group, 'value')),
    gender: patient.gender,
    relationship: reading.textAt(RELATIONSHIP, codeAt(coverage.relationship, SYSTEM.relationship)),
    payorName: reading.textAt(PAYOR_NAME, at(payor, 'display') ?? payorName),
    planHolder: reading.textAt(PLAN_HOLDER, at(planHolder, 'value') ?? at(coverage.policyHolder, 'display')),
  };
  if (first === undefined || last === undefined || born === undefined) return undefined;
  return Object.assign(member, { firstName: first, lastName: last, birthDate: born });
}

type Numbers = Pick<Member, 'clientId' | 'cardholderIdentifier' | 'healthNumber'>;

// A health number is never taken for a client ID, wherever it stands: equal digits would find a stranger.
function readNumbers(reading: Reading, patient: fhir4.Patient, coverage: fhir4.Coverage): Numbers {
  const { systems } = reading.settings;
  const { clientId: clientField, healthNumber: healthField } = CLAIM_FIELDS;
  const isHealth = (identifier: fhir4.Identifier): boolean => isHealthNumber(identifier, systems);
  const stated = coverage.subscriber?.identifier;
  const cardholder = identifiersOf(reading, coverage.subscriber, coverage);
  const others = cardholder.filter((identifier) => !isHealth(identifier));
  // A bundled cardholder may have only the pharmacy's own record number, so `subscriberId` comes before a guess.
  const clientSlot = reading.first(
    clientField,
    at(
      others.find((identifier) => identifier === stated || isInSystem(identifier, systems.clientId)),
      'value',
    ) ??
      at(coverage, 'subscriberId') ??
      at(
        others.find((identifier) => !hasCode(identifier.type, 'MR')),
        'value',
      ),
  );
  const cardholderIdentifier = readIdentifier(reading, clientField, clientSlot);
  const health = patient.identifier?.find(isHealth) ?? cardholder.find(isHealth);
  const healthNumber = reading.text(healthField, at(health, 'value'));
  reading.need(clientField, cardholderIdentifier ?? healthNumber, coverage, 'subscriber');
  return { clientId: cardholderIdentifier?.value, cardholderIdentifier, healthNumber };
}

function chooseName({ name: names = [] }: fhir4.Patient): fhir4.HumanName | undefined {
  const whole = names.filter((name) => name.family && name.given);
  return (
    whole.find((name) => name.use === 'official') ??
    whole.find((name) => name.use === undefined || name.use === 'usual') ??
    whole[0] ??
    names[0]
  );
}

import type { Identifier, Member } from '../../claims/claim.js';
import { type IdentifierSystems, SYSTEM } from '../systems.js';
import { concept, type Draft, optionalConcept, referTo, writeIdentifier } from './elements.js';
import { constant } from './json.js';

const GROUP_CLASS = constant(concept(SYSTEM.coverageClass, 'group'));

export function writePatient(id: string, member: Member, systems: IdentifierSystems): Draft {
  const { healthNumber, patientIdentifiers = [] } = member;
  const identifiers: Identifier[] =
    healthNumber === undefined || patientIdentifiers.some(({ value }) => value === healthNumber)
      ? patientIdentifiers
      : [{ type: 'JHN', system: systems.healthNumber, value: healthNumber }, ...patientIdentifiers];
  return {
    resourceType: 'Patient',
    id,
    identifier: identifiers.map(writeIdentifier),
    name: [{ family: member.lastName, given: [member.firstName] }],
    gender: member.gender,
    birthDate: member.birthDate,
  };
}

/** R4 needs a payor, so one that the pharmacy did not name is shown as `adjudicator`. */
export function writeCoverage(
  id: string,
  member: Member,
  patient: Draft,
  systems: IdentifierSystems,
  adjudicator: string,
): Draft {
  const { carrier, group, clientId, healthNumber = '', planHolder } = member;
  const cardholder =
    clientId === undefined
      ? { type: 'JHN', system: systems.healthNumber, value: healthNumber }
      : { system: systems.clientId, ...member.cardholderIdentifier, value: clientId };
  return {
    resourceType: 'Coverage',
    id,
    status: 'active',
    policyHolder: planHolder === undefined ? undefined : { display: planHolder },
    subscriber: {
      identifier: writeIdentifier({ ...cardholder, system: cardholder.system ?? systems.clientId }),
    },
    beneficiary: referTo(patient),
    dependent: member.patientCode,
    relationship: optionalConcept(SYSTEM.relationship, member.relationship),
    payor: [
      carrier === undefined
        ? { display: member.payorName ?? adjudicator }
        : { identifier: { system: systems.carrier, value: carrier }, display: member.payorName },
    ],
    class: group === undefined ? undefined : [{ type: GROUP_CLASS, value: group }],
  };
}

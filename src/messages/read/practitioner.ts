import type { Practitioner } from '../../claims/claim.js';
import type { Field } from './fields.js';
import { identifiersOf, readIdentifier } from './identifiers.js';
import type { Resource } from './message.js';
import type { Reading } from './reading.js';
import { at, hasCode } from './slot.js';

/** The reference may be an identifier, or point at a Practitioner or at a PractitionerRole of one. */
export function readPractitioner(
  reading: Reading,
  field: Field,
  reference: fhir4.Reference | undefined,
  from: Resource,
): Practitioner | undefined {
  const target = reading.target(reference, from);
  const behindRole =
    target?.resourceType === 'PractitionerRole' ? identifiersOf(reading, target.practitioner, target) : [];
  const identifiers = [...behindRole, ...identifiersOf(reading, reference, from)];
  const registry = identifiers.find((identifier) => hasCode(identifier.type, 'PRN'));
  const licenceOrOther =
    identifiers.find((identifier) => hasCode(identifier.type, 'LN')) ??
    identifiers.find((identifier) => !hasCode(identifier.type, 'PRN'));
  const licence = readIdentifier(reading, field, reading.first(field, at(licenceOrOther, 'value')));
  const registryId = readIdentifier(reading, field, at(registry, 'value'));
  return licence || registryId ? { licence, registryId } : undefined;
}

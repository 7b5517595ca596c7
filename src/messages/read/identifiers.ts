import type { Identifier } from '../../claims/claim.js';
import { plainSystem } from '../systems.js';
import { type Field, freeText } from './fields.js';
import type { Resource } from './message.js';
import type { Reading } from './reading.js';
import { at, codeAt, primitiveAt, type Slot } from './slot.js';

const SYSTEM_FIELD = freeText('identifier system');
const TYPE_FIELD = freeText('identifier type');
const ASSIGNER_FIELD = freeText('identifier assigner');

/** The identifiers that a reference stands for: its own, then those of the resource that it points at. */
export function identifiersOf(
  reading: Reading,
  reference: fhir4.Reference | undefined,
  from: Resource,
): fhir4.Identifier[] {
  const target = reading.target(reference, from) as
    | { identifier?: fhir4.Identifier | fhir4.Identifier[] }
    | undefined;
  const own = reference?.identifier ? [reference.identifier] : [];
  return own.concat(target?.identifier ?? []).filter((one) => at(one, 'value'));
}

export function isInSystem(identifier: fhir4.Identifier, system: string): boolean {
  return identifier.system !== undefined && plainSystem(identifier.system) === system;
}

/** The one in the expected system, else one that names no system, else the first. */
export function preferSystem(identifiers: fhir4.Identifier[], system: string): fhir4.Identifier | undefined {
  return (
    identifiers.find((identifier) => isInSystem(identifier, system)) ??
    identifiers.find((identifier) => identifier.system === undefined) ??
    identifiers[0]
  );
}

/** The slot is an identifier's `value`, or a bare value that an expression found. */
export function readIdentifier(
  reading: Reading,
  field: Field,
  slot: Slot | undefined,
): Identifier | undefined {
  const value = reading.textAt(field, slot);
  if (!slot || value === undefined) return undefined;
  const source: fhir4.Identifier = slot.key === 'value' ? slot.holder : {};
  const system = reading.textAt(SYSTEM_FIELD, at(source, 'system'));
  const assigner = at(source.assigner, 'display') ?? at(source.assigner?.identifier, 'value');
  return {
    system: system && plainSystem(system),
    value,
    type: reading.textAt(TYPE_FIELD, codeAt(source.type) ?? at(source.type, 'text')),
    assigner: reading.textAt(ASSIGNER_FIELD, assigner),
  };
}

/** The identifier behind a value of any sensible type: a string, an Identifier or a Reference. */
export function identifierAt(
  reading: Reading,
  slot: Slot | undefined,
  from: Resource,
  system: string,
): Slot | undefined {
  if (slot?.key !== 'valueReference') return slot && primitiveAt(slot);
  const { valueReference } = slot.holder as fhir4.ParametersParameter;
  return at(preferSystem(identifiersOf(reading, valueReference, from), system), 'value');
}

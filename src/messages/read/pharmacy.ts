import { CLAIM_FIELDS } from './fields.js';
import { identifierAt, identifiersOf, preferSystem, readIdentifier } from './identifiers.js';
import type { Resource } from './message.js';
import { parameterAt } from './parameters.js';
import type { Reading } from './reading.js';
import { at, type Slot } from './slot.js';

const FIELD = CLAIM_FIELDS.pharmacy;

/** Every place that names the pharmacy must name the same one: it decides who is paid and who sees what. */
export function readPharmacy(
  reading: Reading,
  header: fhir4.MessageHeader,
  focus: Resource | undefined,
): string | undefined {
  const { pharmacy: system } = reading.settings.systems;
  const referred = (reference: fhir4.Reference | undefined, from: Resource): Slot | undefined =>
    at(preferSystem(identifiersOf(reading, reference, from), system), 'value');
  const slots = reading.all(FIELD, [
    focus?.resourceType === 'Claim' ? referred(focus.provider, focus) : undefined,
    referred(header.responsible, header),
    focus?.resourceType === 'Parameters'
      ? identifierAt(reading, parameterAt(reading, focus.parameter, 'PharmacyID'), focus, system)
      : undefined,
  ]);

  let pharmacy: string | undefined;
  for (const slot of slots) {
    const named = pharmacyAt(reading, slot, system);
    if (pharmacy !== undefined && named !== undefined && named !== pharmacy) {
      return reading.reject(
        FIELD,
        slot,
        `is ${pharmacy} in one place and ${named} in another. Name one pharmacy.`,
      );
    }
    pharmacy ??= named;
  }
  return reading.need(FIELD, pharmacy, header, 'responsible');
}

// The same value in another system is another pharmacy.
function pharmacyAt(reading: Reading, slot: Slot, ownSystem: string): string | undefined {
  const identifier = readIdentifier(reading, FIELD, slot);
  if (!identifier) return undefined;
  const { system = ownSystem, value } = identifier;
  if (value.includes('|'))
    return reading.reject(FIELD, slot, 'holds a "|". Send the system and the value apart.');
  return system === ownSystem ? value : `${system}|${value}`;
}

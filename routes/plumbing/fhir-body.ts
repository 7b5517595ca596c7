import { FHIR_JSON } from './media.js';

/** Describes a body that holds a FHIR resource, for a route's OpenAPI schema. */
export function fhirBody(description: string): object {
  return { description, content: { [FHIR_JSON]: { schema: { type: 'object' } } } };
}

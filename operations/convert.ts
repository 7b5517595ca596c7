import type { Conversion, ConvertOptions } from './conversion/conversion.js';
import { Converter } from './conversion/converter.js';

/**
 * Converts CPhA3 records, one a line, to FHIR messages; or a FHIR message, or one a line, to records. A fault in one
 * does not stop the others. It throws only for bytes that are not in their encoding.
 */
export function convert(
  input: string | Uint8Array,
  { cpha3, ...options }: ConvertOptions = {},
): Conversion[] {
  return [...new Converter({ cpha3 }).convertEach(input, options)];
}

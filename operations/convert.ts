// Apart from the converter, so that the public declarations need none of the server's types.
import type { WireFormat } from '../src/claims/envelope.js';
import type { Fault } from '../src/claims/refusal.js';
import type { ExplainedField } from '../src/cpha3/explain.js';
import type { LayoutSettings } from '../src/cpha3/layout.js';
import { Converter } from './conversion/converter.js';

export interface ConvertOptions {
  /** The other format unless given. What is already in this one is a fault. */
  to?: WireFormat;
  /** Of bytes without a byte-order mark. UTF-8 unless given. */
  charset?: string;
  /** The same as the key of the configuration. */
  cpha3?: LayoutSettings;
}

/** What became of one record or message. */
export interface Conversion {
  /** Where it starts in the input, counted from 1. */
  line: number;
  to: WireFormat;
  /** Undefined when a fault that is not a warning stopped it. */
  text?: string;
  faults: Fault[];
  /** The fields of its CPhA3 form, if it has one. */
  fields: ExplainedField[];
}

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

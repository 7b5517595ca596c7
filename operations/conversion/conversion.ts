// These types are public. They are kept apart from the converter so that their users need none of its types.
import type { WireFormat } from '../../src/claims/envelope.js';
import type { Fault } from '../../src/claims/refusal.js';
import type { ExplainedField } from '../../src/cpha3/explain.js';
import type { LayoutSettings } from '../../src/cpha3/layout.js';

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

import { compileOverrides } from '../messages/read/field-overrides.js';
import type { ReaderSettings } from '../messages/read/reading.js';
import { DEFAULT_IDENTIFIER_SYSTEMS } from '../messages/systems.js';
import type { Dialect } from './config.js';

/** How to read messages for one adjudicator. Its own settings win over the gateway's, and those over the defaults. */
export function readerSettings(gateway: Dialect, own: Dialect = {}): ReaderSettings {
  return {
    systems: { ...DEFAULT_IDENTIFIER_SYSTEMS, ...gateway.systems, ...own.systems },
    overrides: compileOverrides({ ...gateway.fields, ...own.fields }),
  };
}

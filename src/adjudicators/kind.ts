import type { CodeTable } from '../claims/code-table.js';
import type { IdentifierSystems } from '../messages/systems.js';
import type { Adjudicator } from './adjudicator.js';

/** What the gateway gives an adjudicator as it opens it. */
export interface AdjudicatorHost {
  iin: string;
  name: string;
  timeZone: string;
  codes: CodeTable;
  systems: IdentifierSystems;
  /** The folder that paths in the settings are relative to. */
  folder: string;
  /** Tells the operator how a long load is going. */
  progress(message: string): void;
}

/** One value of `kind:` in the configuration. */
export interface AdjudicatorKind<Settings> {
  /** JSON Schema for the kind's own keys. A `description` completes "must be …" in an error. */
  schema: { properties: Record<string, object>; required: string[] };
  /** Throws `SetupError` for faults that the operator can mend. */
  open(settings: Settings, host: AdjudicatorHost): Promise<Adjudicator>;
}

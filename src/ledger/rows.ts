import type { Payee } from '../claims/claim.js';
import type { IsoDate } from '../claims/dates.js';
import type { Language, WireFormat } from '../claims/envelope.js';
import type { Cents } from '../claims/money.js';
import type { EntryKind } from '../claims/query.js';
import type { Messages } from './packing.js';
import type { Intent } from './records.js';

// The rows of the tables, under their column names.

export interface AskedRow {
  key_hash: string;
  iin: string;
  pharmacy: string;
  delivery_key: string;
  event: string;
  client: string | null;
  received_at_ms: number;
  format: WireFormat;
  charset: string | null;
}

export interface Packed {
  messages: Uint8Array;
}

export interface IntentColumns extends AskedRow {
  kind: Intent['kind'];
  language: Language;
  date: IsoDate;
  trace_number: string;
  rx_number: string | null;
  claim_entry_id: number | null;
}

export type NewIntentRow = IntentColumns & Packed;

export interface IntentRow extends NewIntentRow {
  attempts: number;
}

export interface DetailColumns {
  date: IsoDate;
  kind: EntryKind;
  reference_number: number;
  trace_number: string;
  rx_number: string | null;
  amount_cents: Cents;
  payee: Payee;
  carrier: string | null;
  group_id: string | null;
  service_date: IsoDate;
  product_code: string;
  product_system: string | null;
}

/** Null unless the entry is a claim that changed an account. */
export interface FillColumns {
  family: string | null;
  person: string | null;
  days_supply: number | null;
  supply_end_date: IsoDate | null;
}

export interface NewEntryRow extends DetailColumns, FillColumns {
  iin: string;
  pharmacy: string;
  claim_entry_id: number | null;
  /** A `ClaimRecord` as JSON; null for a reversal. */
  record: string | null;
}

/** An entry has the id of the delivery that made it. */
export interface EntryRow extends NewEntryRow {
  id: number;
}

export interface AccountRow {
  iin: string;
  family: string;
  version: number;
  /** `Accumulators` as JSON. */
  accumulators: string;
}

export interface AccountWithFills extends Pick<AccountRow, 'version' | 'accumulators'> {
  /** Person, pharmacy, product, service date and days supply of each fill, all joined by `SEPARATOR`. */
  fills: string | null;
}

export interface CommitRows {
  delivery: AskedRow;
  messages: Messages;
  entry?: NewEntryRow;
  /** Its version is one more than the stored one must be. */
  account?: AccountRow;
  settlesAttempt?: number;
}

/** A carrier or group that the claim did not name is `''`, since it is part of the key. */
export interface TotalsColumns extends Pick<DetailColumns, 'date' | 'kind' | 'payee' | 'amount_cents'> {
  carrier: string;
  group_id: string;
  entry_count: number;
}

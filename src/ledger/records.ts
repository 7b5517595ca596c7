import type { AccountEffect, Accumulators } from '../claims/account.js';
import type { Claim } from '../claims/claim.js';
import type { IsoDate } from '../claims/dates.js';
import type { Amounts } from '../claims/decision.js';
import type { Language, WireFormat } from '../claims/envelope.js';
import type { CarrierGroup, DetailRow, RowPosition, Tally } from '../claims/query.js';

/** One pharmacy's dealings with one adjudicator. No read crosses it, but for a family's history. */
export interface Scope {
  iin: string;
  pharmacy: string;
}

export interface DeliveryId extends Scope {
  key: string;
}

/** A request as it was sent, less any compression. */
export interface SentRequest {
  format: WireFormat;
  bytes: Uint8Array;
  charset?: string;
}

/** Who asked what, and when. */
export interface Asked extends DeliveryId {
  /** The event or transaction code. */
  event: string;
  /** The authenticated client; none on an open gateway. */
  client?: string;
  receivedAtMs: number;
  request: SentRequest;
}

/** An answered request. One that made an entry is kept for good; the others may be purged. */
export interface Delivery extends Asked {
  response: string;
}

/** A request that was passed to an outside adjudicator, and whose answer is not recorded yet. */
export interface Intent extends Asked {
  kind: 'claim' | 'reversal';
  language: Language;
  /** The adjudicator's day when it was first tried. */
  date: IsoDate;
  traceNumber: string;
  rxNumber?: string;
  /** For a reversal: the entry of its claim. */
  claimEntryId?: number;
}

export interface StoredIntent extends Intent {
  attempts: number;
}

/** What a paid claim's entry holds beyond its row. */
export interface ClaimRecord {
  claim: Claim;
  amounts: Amounts;
  receipt: Record<string, string>;
  account?: AccountEffect & { family: string };
}

export type NewEntry =
  | (DetailRow & { kind: 'claim'; record: ClaimRecord })
  | (DetailRow & { kind: 'reversal' | 'prior-reversal'; claimEntryId: number });

export interface PaidEntry extends DetailRow {
  entryId: number;
  record: ClaimRecord;
  reversed: boolean;
}

/** The account's new sums, to be written only if it is still at the version that was read. */
export interface AccountUpdate {
  family: string;
  /** Zero for an account that did not exist. */
  readVersion: number;
  accumulators: Accumulators;
}

/** What is written together or not at all. The entry and the account are in the delivery's scope. */
export interface Commit {
  /** The response may already be in UTF-8. */
  delivery: Asked & { response: string | Uint8Array };
  entry?: NewEntry;
  account?: AccountUpdate;
  /** Removes the delivery's intent, provided that this is still its latest attempt. */
  settlesAttempt?: number;
}

/** Numbers match whatever their leading zeros. */
export type ClaimSearch =
  { referenceNumber: number } | { date: IsoDate; rxNumber: string } | { date: IsoDate; traceNumber: string };

export interface DateSpan extends Scope {
  startDate: IsoDate;
  endDate: IsoDate;
}

export type TotalsRow = Pick<DetailRow, 'date' | 'kind' | 'payee'> & CarrierGroup & Tally;

export type PositionedRow = DetailRow & RowPosition;

import type { Account } from '../claims/account.js';
import type { IsoDate } from '../claims/dates.js';
import type { RowPosition } from '../claims/query.js';
import type {
  ClaimSearch,
  Commit,
  DateSpan,
  Delivery,
  DeliveryId,
  Intent,
  PaidEntry,
  PositionedRow,
  Scope,
  StoredIntent,
  TotalsRow,
} from './records.js';

/** A reference number has at most 9 digits. */
export const MAX_REFERENCE_NUMBER = 999_999_999;

export interface VersionedAccount extends Account {
  version: number;
}

/** `busy`: another attempt still holds its lease. `answered`: the key has a delivery. */
export type AttemptStart = { state: 'started'; attempt: number } | { state: 'busy' | 'answered' };

/**
 * The durable record. It holds no lock between calls: a caller reads, decides for as long as it likes, and commits
 * on condition that what it read still stands. Reads see only what is durable. Every failure is a `StoreError`.
 */
export interface Ledger {
  findDelivery(id: DeliveryId): Promise<Delivery | undefined>;

  /** The version is read no later than the fills, so that a commit in between shows as a conflict. */
  readAccount(iin: string, family: string, since: IsoDate): Promise<VersionedAccount>;

  /** Paid claims, reversed or not, oldest first. */
  findClaims(scope: Scope, search: ClaimSearch): Promise<PaidEntry[]>;

  /** Never the same twice for an IIN, whatever crashes. There may be gaps. */
  nextReferenceNumber(iin: string): Promise<number>;

  /**
   * Resolves once the commit is durable. It is a `conflict`, and nothing is written, when the delivery key is taken,
   * the account has moved on, the claim is already reversed, or a later attempt has taken the intent over.
   * A reversal's entry also removes every reversal intent for its claim.
   */
  commit(commit: Commit): Promise<'committed' | 'conflict'>;

  /** Sums by day, kind, payee, carrier and group, in no order. */
  dailyTotals(span: DateSpan): Promise<TotalsRow[]>;

  /** Up to `limit` rows past `after`, by day and then by entry. */
  listRows(span: DateSpan, after: RowPosition | undefined, limit: number): Promise<PositionedRow[]>;

  /**
   * Durably records that a request is about to leave, and leases it for `leaseMs` of the store's own clock.
   * A later attempt keeps the first one's intent and counts up from 1.
   */
  startAttempt(intent: Intent, leaseMs: number): Promise<AttemptStart>;

  /** Gives up the lease, and keeps the intent or drops it. Does nothing once a later attempt has started. */
  endAttempt(id: DeliveryId, attempt: number, intent: 'keep' | 'drop'): Promise<void>;

  findIntent(id: DeliveryId): Promise<StoredIntent | undefined>;

  /** The scope's intents with this trace number or this Rx number, whatever their leading zeros, oldest first. */
  findIntents(scope: Scope, numbers: { traceNumber: string; rxNumber?: string }): Promise<StoredIntent[]>;

  /** Deletes up to `limit` deliveries that made no entry and were received before the time. Returns how many. */
  purgeDeliveries(beforeMs: number, limit: number): Promise<number>;

  /** Rejects while the store cannot be reached or written. */
  check(): Promise<void>;

  /** Finishes the commits under way first. */
  close(): Promise<void>;
}

/** The store failed. After a commit, that commit may or may not stand. The message holds no stored data. */
export class StoreError extends Error {
  override readonly name = 'StoreError';
}

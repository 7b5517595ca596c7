import type { AttemptStart } from './ledger.js';
import type { CommitRows, NewIntentRow } from './rows.js';

export type SqlValue = string | number | Uint8Array | null;

/** Runs one statement, with a `?` for each value. Its text is the same for both databases. */
export type RunSql = <Row extends object>(sql: string, values?: SqlValue[]) => Promise<Row[]>;

/** What differs between SQLite and PostgreSQL. Both hold the same tables, and text as `stored-text` escapes it. */
export interface Store {
  /** Says which store this is, without any password. */
  readonly name: string;
  read: RunSql;
  /** Resolves once the statement is durable. */
  write: RunSql;
  /** False for a conflict. */
  commit(rows: CommitRows): Promise<boolean>;
  startAttempt(row: NewIntentRow, leaseMs: number): Promise<AttemptStart>;
  /** Every read of `work` sees the same moment, with no time limit, while others go on writing. */
  snapshot<Result>(work: (read: RunSql) => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
}

export interface StoreOptions {
  /** What a relative SQLite path starts from. */
  folder: string;
  /** Refuses a store that holds no ledger of this version, and neither makes nor migrates one. */
  mustExist?: boolean;
}

import { type AttemptStart, StoreError } from '../ledger.js';
import { packMessages } from '../packing.js';
import type { CommitRows, NewEntryRow, NewIntentRow } from '../rows.js';
import { ASKED_COLUMNS, ENTRY_COLUMNS, INTENT_COLUMNS } from '../statements.js';
import type { SqlValue } from '../store.js';
import { type Connection, sqliteCode, toStoreError } from './connection.js';

export type Write =
  | { kind: 'commit'; rows: CommitRows }
  | { kind: 'attempt'; row: NewIntentRow; leaseMs: number }
  | { kind: 'statement'; sql: string; values?: SqlValue[] };

export type WriteResult = { value: unknown } | { failure: string };

/** Failures of the store, as opposed to one write: trying the others alone would only make them wait longer. */
const STORE_FAILURE = /^SQLITE_(BUSY|IOERR|READONLY|CANTOPEN|NOMEM)/;

const marks = (columns: string): string => columns.replace(/\w+/g, '?');
const askedValues = valuesIn(ASKED_COLUMNS);
const entryValues = valuesIn(ENTRY_COLUMNS);
const intentValues = valuesIn(INTENT_COLUMNS);
const totalsValues = valuesIn('iin, pharmacy, date, kind, payee, carrier, group_id, amount_cents');

const INSERT_DELIVERY = `
  INSERT INTO deliveries (${ASKED_COLUMNS}, made_entry, messages) VALUES (${marks(ASKED_COLUMNS)}, ?, ?)
  ON CONFLICT (key_hash) DO NOTHING`;
const INSERT_ENTRY = `INSERT INTO entries (id, ${ENTRY_COLUMNS}) VALUES (?, ${marks(ENTRY_COLUMNS)})`;
const ADD_TO_TOTALS = `
  INSERT INTO daily_totals VALUES (?, ?, ?, ?, ?, coalesce(?, ''), coalesce(?, ''), 1, ?)
  ON CONFLICT DO UPDATE SET entry_count = entry_count + 1, amount_cents = amount_cents + excluded.amount_cents`;
const ACCOUNT_VERSION = 'SELECT version FROM accounts WHERE iin = ? AND family = ?';
const SAVE_ACCOUNT = `
  INSERT INTO accounts VALUES (?, ?, ?, ?)
  ON CONFLICT DO UPDATE SET version = excluded.version, accumulators = excluded.accumulators`;
const START_ATTEMPT = `
  INSERT INTO intents (${INTENT_COLUMNS}, attempts, lease_end_ms) VALUES (${marks(INTENT_COLUMNS)}, 1, ?)
  ON CONFLICT (key_hash) DO UPDATE SET attempts = attempts + 1, lease_end_ms = excluded.lease_end_ms
    WHERE lease_end_ms <= ?
  RETURNING attempts`;

/** One transaction and one fsync for them all. If one of them fails, each is tried alone. */
export function applyBatch(connection: Connection, writes: Write[]): WriteResult[] {
  try {
    return connection.transaction(() => writes.map((write) => ({ value: apply(connection, write) })));
  } catch (error) {
    if (writes.length > 1 && !STORE_FAILURE.test(sqliteCode(error)))
      return writes.flatMap((write) => applyBatch(connection, [write]));
    const failure = toStoreError(error).message;
    return writes.map(() => ({ failure }));
  }
}

function apply(connection: Connection, write: Write): unknown {
  if (write.kind === 'commit') return commit(connection, write.rows);
  if (write.kind === 'attempt') return startAttempt(connection, write.row, write.leaseMs);
  return connection.run(write.sql, write.values);
}

// Every conflict is found before the first change, so there is never anything to undo.
function commit(connection: Connection, rows: CommitRows): boolean {
  const { delivery, messages, entry, account, settlesAttempt } = rows;
  if (isOvertaken(connection, rows)) return false;
  const inserted = connection
    .prepare(INSERT_DELIVERY)
    .run(askedValues(delivery), entry ? 1 : 0, packMessages(messages));
  if (inserted.changes === 0) return false;
  if (entry) appendEntry(connection, inserted.lastInsertRowid, entry);
  if (account)
    connection.run(SAVE_ACCOUNT, [account.iin, account.family, account.version, account.accumulators]);
  if (settlesAttempt !== undefined)
    connection.run('DELETE FROM intents WHERE key_hash = ?', [delivery.key_hash]);
  return true;
}

function isOvertaken(
  connection: Connection,
  { delivery, entry, account, settlesAttempt }: CommitRows,
): boolean {
  const find = (sql: string, ...values: SqlValue[]): unknown => connection.prepare(sql).pluck().get(values);
  if (account && (find(ACCOUNT_VERSION, account.iin, account.family) ?? 0) !== account.version - 1)
    return true;
  if (entry?.claim_entry_id && find('SELECT 1 FROM entries WHERE claim_entry_id = ?', entry.claim_entry_id))
    return true;
  if (settlesAttempt === undefined) return false;
  const latest = find('SELECT attempts FROM intents WHERE key_hash = ?', delivery.key_hash);
  return latest !== undefined && latest !== settlesAttempt;
}

function appendEntry(connection: Connection, id: number | bigint, entry: NewEntryRow): void {
  if (entry.claim_entry_id !== null) {
    const claim = [entry.claim_entry_id, entry.iin, entry.pharmacy];
    const isClaim = "SELECT 1 FROM entries WHERE id = ? AND iin = ? AND pharmacy = ? AND kind = 'claim'";
    if (connection.run(isClaim, claim).length === 0)
      throw new StoreError('A reversal names no claim of its pharmacy');
    connection.run('DELETE FROM intents WHERE claim_entry_id = ? AND iin = ? AND pharmacy = ?', claim);
  }
  connection.prepare(INSERT_ENTRY).run(id, entryValues(entry));
  connection.prepare(ADD_TO_TOTALS).run(totalsValues(entry));
}

function startAttempt(connection: Connection, row: NewIntentRow, leaseMs: number): AttemptStart {
  if (connection.run('SELECT 1 FROM deliveries WHERE key_hash = ?', [row.key_hash]).length > 0)
    return { state: 'answered' };
  const nowMs = Date.now();
  const [attempt] = connection
    .prepare(START_ATTEMPT)
    .pluck()
    .all(intentValues(row), nowMs + leaseMs, nowMs);
  return typeof attempt === 'number' ? { state: 'started', attempt } : { state: 'busy' };
}

// Binding by position is much faster than by name.
function valuesIn(columns: string): (row: object) => unknown[] {
  const names = columns.split(/,\s*/);
  return (row) => names.map((name) => (row as Record<string, unknown>)[name]);
}

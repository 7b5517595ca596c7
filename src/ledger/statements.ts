// The statements that both databases run as they are.
import { SEPARATOR } from './stored-text.js';

export const ASKED_COLUMNS =
  'key_hash, iin, pharmacy, delivery_key, event, client, received_at_ms, format, charset';

export const INTENT_COLUMNS = `${ASKED_COLUMNS}, kind, language, date, trace_number, rx_number, claim_entry_id,
  messages`;

export const DETAIL_COLUMNS = `date, kind, reference_number, trace_number, rx_number, amount_cents, payee, carrier,
  group_id, service_date, product_code, product_system`;

export const ENTRY_COLUMNS = `iin, pharmacy, ${DETAIL_COLUMNS}, claim_entry_id, family, person, days_supply,
  supply_end_date, record`;

export const FIND_DELIVERY = `SELECT ${ASKED_COLUMNS}, messages FROM deliveries WHERE key_hash = ?`;

// One statement, so that the version and the fills are of the same moment. The fills come as one text, since a row
// for each would cost more than finding them.
export const READ_ACCOUNT = `
  SELECT version, accumulators, (
    SELECT string_agg(
      concat_ws('${SEPARATOR}', person, pharmacy, product_code, service_date, days_supply), '${SEPARATOR}')
    FROM entries e WHERE e.iin = a.iin AND e.family = a.family AND e.supply_end_date >= ?
      AND (SELECT 1 FROM entries r WHERE r.claim_entry_id = e.id) IS NULL
  ) AS fills
  FROM accounts a WHERE iin = ? AND family = ?`;

const findClaims = (match: string): string => `
  SELECT id, ${DETAIL_COLUMNS}, record, (SELECT r.id FROM entries r WHERE r.claim_entry_id = e.id) AS reversal_id
  FROM entries e WHERE iin = ? AND pharmacy = ? AND ${match} AND kind = 'claim'`;

export const FIND_CLAIMS_BY_REFERENCE = findClaims('reference_number = ?');
export const FIND_CLAIMS_BY_RX = findClaims("date = ? AND ltrim(rx_number, '0') = ltrim(?, '0')");
export const FIND_CLAIMS_BY_TRACE = findClaims("date = ? AND ltrim(trace_number, '0') = ltrim(?, '0')");

export const DAILY_TOTALS = `
  SELECT date, kind, payee, carrier, group_id, entry_count, amount_cents FROM daily_totals
  WHERE iin = ? AND pharmacy = ? AND date BETWEEN ? AND ?`;

const listRows = (match: string): string => `
  SELECT id, ${DETAIL_COLUMNS} FROM entries WHERE iin = ? AND pharmacy = ? AND ${match} ORDER BY date, id LIMIT ?`;

export const LIST_REST_OF_DAY = listRows('date = ? AND id > ?');
export const LIST_DAYS = listRows('date BETWEEN ? AND ?');

export const FIND_INTENT = `SELECT ${INTENT_COLUMNS}, attempts FROM intents WHERE key_hash = ?`;

export const FIND_INTENTS = `
  SELECT ${INTENT_COLUMNS}, attempts FROM intents WHERE iin = ? AND pharmacy = ?
    AND (ltrim(trace_number, '0') = ltrim(?, '0') OR ltrim(rx_number, '0') = ltrim(?, '0'))
  ORDER BY received_at_ms, id`;

export const KEEP_INTENT = 'UPDATE intents SET lease_end_ms = 0 WHERE key_hash = ? AND attempts = ?';
export const DROP_INTENT = 'DELETE FROM intents WHERE key_hash = ? AND attempts = ?';

export const RESERVE_REFERENCE_NUMBERS = `
  INSERT INTO reference_numbers (iin, last_reserved) VALUES (?, ?)
  ON CONFLICT (iin) DO UPDATE SET last_reserved = reference_numbers.last_reserved + excluded.last_reserved
  RETURNING last_reserved`;

export const PURGE_DELIVERIES = `
  DELETE FROM deliveries WHERE id IN (
    SELECT id FROM deliveries WHERE made_entry = 0 AND received_at_ms < ? ORDER BY received_at_ms LIMIT ?)
  RETURNING id`;

export const WRITE_PROBE = 'UPDATE write_probe SET padding = ?';

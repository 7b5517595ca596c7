import type { DetailRow } from '../claims/query.js';
import { StoreError } from './ledger.js';
import { unpackMessages } from './packing.js';
import type { Delivery, StoredIntent } from './records.js';
import type { AskedRow, DetailColumns, IntentRow, Packed } from './rows.js';

export function toDelivery(row: AskedRow & Packed): Delivery {
  const { request, response } = unpackMessages(row.messages);
  return {
    iin: row.iin,
    pharmacy: row.pharmacy,
    key: row.delivery_key,
    event: row.event,
    client: row.client ?? undefined,
    receivedAtMs: row.received_at_ms,
    request: { format: row.format, bytes: request, charset: row.charset ?? undefined },
    response,
  };
}

export function toIntent(row: IntentRow): StoredIntent {
  const { response, ...asked } = toDelivery(row);
  return {
    ...asked,
    kind: row.kind,
    language: row.language,
    date: row.date,
    traceNumber: row.trace_number,
    rxNumber: row.rx_number ?? undefined,
    claimEntryId: row.claim_entry_id ?? undefined,
    attempts: row.attempts,
  };
}

export function toDetailRow(row: DetailColumns): DetailRow {
  return {
    date: row.date,
    kind: row.kind,
    referenceNumber: row.reference_number,
    traceNumber: row.trace_number,
    rxNumber: row.rx_number ?? undefined,
    amountCents: row.amount_cents,
    payee: row.payee,
    carrier: row.carrier ?? undefined,
    group: row.group_id ?? undefined,
    serviceDate: row.service_date,
    product: { code: row.product_code, system: row.product_system ?? undefined },
  };
}

/** A parser's own message would quote the text. */
export function parseStored<Value>(json: string): Value {
  try {
    return JSON.parse(json);
  } catch {
    throw new StoreError('A stored record is damaged; run "pcs-gateway ledger verify"');
  }
}

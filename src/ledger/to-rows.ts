import { hash } from 'node:crypto';
import { addDays, daysBetween, LAST_DATE } from '../claims/dates.js';
import { packMessages } from './packing.js';
import type { Asked, ClaimRecord, Commit, DeliveryId, Intent, NewEntry, Scope } from './records.js';
import type { AskedRow, CommitRows, FillColumns, NewEntryRow, NewIntentRow } from './rows.js';
import { escapeRow } from './stored-text.js';

/** 132 bits. */
const KEY_HASH_CHARACTERS = 22;
const NO_FILL: FillColumns = { family: null, person: null, days_supply: null, supply_end_date: null };

/** Keys are long and random. An index of their hashes is under half the size, so more of it stays in memory. */
export function keyHash({ iin, pharmacy, key }: DeliveryId): string {
  return hash('sha256', JSON.stringify([iin, pharmacy, key]), 'base64url').slice(0, KEY_HASH_CHARACTERS);
}

export function toCommitRows({ delivery, entry, account, settlesAttempt }: Commit): CommitRows {
  return {
    delivery: escapeRow(toAskedRow(delivery)),
    messages: { request: delivery.request.bytes, response: delivery.response },
    entry: entry && escapeRow(toEntryRow(delivery, entry)),
    account:
      account &&
      escapeRow({
        iin: delivery.iin,
        family: account.family,
        version: account.readVersion + 1,
        accumulators: JSON.stringify(account.accumulators),
      }),
    settlesAttempt,
  };
}

export function toIntentRow(intent: Intent): NewIntentRow {
  return escapeRow({
    ...toAskedRow(intent),
    kind: intent.kind,
    language: intent.language,
    date: intent.date,
    trace_number: intent.traceNumber,
    rx_number: intent.rxNumber ?? null,
    claim_entry_id: intent.claimEntryId ?? null,
    messages: packMessages({ request: intent.request.bytes, response: '' }),
  });
}

function toAskedRow(asked: Asked): AskedRow {
  return {
    key_hash: keyHash(asked),
    iin: asked.iin,
    pharmacy: asked.pharmacy,
    delivery_key: asked.key,
    event: asked.event,
    client: asked.client ?? null,
    received_at_ms: Math.floor(asked.receivedAtMs),
    format: asked.request.format,
    charset: asked.request.charset ?? null,
  };
}

function toEntryRow({ iin, pharmacy }: Scope, entry: NewEntry): NewEntryRow {
  const isClaim = entry.kind === 'claim';
  const fill = isClaim ? toFillColumns(entry.record) : NO_FILL;
  return {
    iin,
    pharmacy,
    date: entry.date,
    kind: entry.kind,
    reference_number: entry.referenceNumber,
    trace_number: entry.traceNumber,
    rx_number: entry.rxNumber ?? null,
    amount_cents: entry.amountCents,
    payee: entry.payee,
    carrier: entry.carrier ?? null,
    group_id: entry.group ?? null,
    service_date: entry.serviceDate,
    product_code: entry.product.code,
    product_system: entry.product.system ?? null,
    claim_entry_id: isClaim ? null : entry.claimEntryId,
    family: fill.family,
    person: fill.person,
    days_supply: fill.days_supply,
    supply_end_date: fill.supply_end_date,
    record: isClaim ? JSON.stringify(entry.record) : null,
  };
}

export function toFillColumns({ claim, account }: ClaimRecord): FillColumns {
  if (!account) return NO_FILL;
  const days = claim.kind === 'service' ? 0 : (claim.daysSupply ?? 0);
  return {
    family: account.family,
    person: account.person,
    days_supply: days,
    supply_end_date: addDays(claim.serviceDate, Math.min(days, daysBetween(claim.serviceDate, LAST_DATE))),
  };
}

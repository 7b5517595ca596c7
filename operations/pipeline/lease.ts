import { DEFAULT_TIMEOUT_MS } from '../../src/adjudicators/timeout.js';
import { StoreError } from '../../src/ledger/ledger.js';
import type { Intent, Seen } from '../../src/ledger/records.js';
import { waitAfterChecksMs } from '../../src/settlement/doubt-states.js';
import type { Occasion } from './occasion.js';
import type { Payer } from './request.js';
import type { Services } from './services.js';

/** The sole right to act on a request, and on its trace number and Rx number, at any instance. */
export interface Lease {
  is: 'held';
  intent: Intent;
  attempt: number;
  check?: Occasion['check'];
}

/** Time to commit the answer before another instance may take the request over. */
const LEASE_MARGIN_MS = 2000;

export function timeoutMsOf({ adjudicator }: Payer): number {
  return adjudicator.timeoutMs ?? DEFAULT_TIMEOUT_MS;
}

export function leaseMsOf(payer: Payer): number {
  return timeoutMsOf(payer) + LEASE_MARGIN_MS;
}

/** Makes the intent durable, provided that its history is still as it was `seen`. */
export async function takeLease(
  { ledger, payers }: Services,
  intent: Intent,
  seen: Seen | undefined,
  { check }: Partial<Occasion> = {},
): Promise<Lease | { is: 'busy' | 'conflict' }> {
  if (!seen) throw new Error('A lease needs the history that was read for it');
  // The host may close a doubt at an IIN that is no longer served. Nothing is called then.
  const payer = payers.get(intent.iin);
  const leaseMs = payer ? leaseMsOf(payer) : LEASE_MARGIN_MS;
  const terms = { seen, leaseMs, checks: check?.count ?? 0, checkAtMs: nextCheckAtMs(check) + leaseMs };
  const start = await ledger.startAttempt(intent, terms);
  return start.state === 'started'
    ? { is: 'held', intent, attempt: start.attempt, check }
    : { is: start.state };
}

/** Leaves the request in doubt, for its resend or the background check. */
export async function giveLeaseUp({ ledger }: Services, { intent, attempt, check }: Lease): Promise<void> {
  try {
    await ledger.endAttempt(intent, attempt, nextCheckAtMs(check));
  } catch (error) {
    // The lease also runs out by itself, so a store that fails here only delays the next attempt.
    if (!(error instanceof StoreError)) throw error;
  }
}

function nextCheckAtMs(check: Occasion['check']): number {
  return check?.nextAtMs ?? Date.now() + waitAfterChecksMs(0);
}

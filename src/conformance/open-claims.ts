import type { ReversalFields } from '../client/fields.js';
import { unlessUnusable } from './assertions.js';
import type { Exchange } from './exchange.js';

export interface OpenClaim {
  claim: ReversalFields;
  /** It is reversed in case the endpoint paid it, and a refusal of that is no worry. */
  isPredetermination: boolean;
  /** There until an answer says what became of the claim. */
  resend?: () => Promise<unknown>;
}

/** The claims that a run may have been paid for. One is listed before it is sent, in case its answer is lost. */
export class OpenClaims {
  /** By trace and reference number, so that a claim which is paid twice is listed twice. */
  readonly #claims = new Map<string, OpenClaim>();
  /** A replay repeats a claim that was listed before, and perhaps reversed since. */
  readonly #answered = new Set<string>();

  add(open: OpenClaim): void {
    this.#claims.set(keyOf(open.claim), open);
  }

  /** Strikes a claim that was refused or replayed, and notes the numbers of one that was paid. */
  settle({ claim: sent, isPredetermination }: OpenClaim, exchange: Exchange): void {
    const answer = unlessUnusable(() => exchange.claim);
    if (answer || exchange.isRefusal) this.strike(sent);
    if (!answer) return;
    const { adjudicationDate, referenceNumber, decision } = answer;
    const claim = { ...sent, adjudicationDate, referenceNumber };
    const key = keyOf(claim);
    // Without a reference number, a replay has just struck the claim that it repeats.
    const isListed = this.#answered.has(key) && key !== keyOf(sent);
    if (decision.status !== 'R' && !isListed) this.add({ claim, isPredetermination });
    this.#answered.add(key);
  }

  strike(claim: ReversalFields): void {
    this.#claims.delete(keyOf(claim));
  }

  list(): OpenClaim[] {
    return [...this.#claims.values()];
  }
}

function keyOf({ traceNumber, referenceNumber }: ReversalFields): string {
  return `${traceNumber}|${referenceNumber}`;
}

import type { ReversalFields } from '../client/fields.js';
import type { Exchange } from './exchange.js';
import { unlessUnusable } from './scenario.js';

export interface OpenClaim {
  claim: ReversalFields;
  /** False while no answer has said so. */
  wasPaid: boolean;
}

/** The claims that a run may have been paid for. One is listed before it is sent, in case its answer is lost. */
export class OpenClaims {
  readonly #claims = new Set<OpenClaim>();
  /** A replay repeats a claim that was listed before, and perhaps reversed since. */
  readonly #answered = new Set<string>();

  add(claim: ReversalFields): OpenClaim {
    const open = { claim, wasPaid: false };
    this.#claims.add(open);
    return open;
  }

  /** Strikes a claim that was refused or replayed, and notes the numbers of one that was paid. */
  settle(open: OpenClaim, exchange: Exchange): void {
    const answer = unlessUnusable(() => exchange.claim);
    if (!answer) {
      if (exchange.isRefusal) this.#claims.delete(open);
      return;
    }
    const { adjudicationDate, referenceNumber, decision } = answer;
    const key = keyOf(Object.assign(open.claim, { adjudicationDate, referenceNumber }));
    if (decision.status === 'R' || this.#answered.has(key)) this.#claims.delete(open);
    this.#answered.add(key);
    open.wasPaid = exchange.sent?.claim?.use === 'claim';
  }

  strike(reversed: ReversalFields): void {
    for (const open of this.#claims) if (keyOf(open.claim) === keyOf(reversed)) this.#claims.delete(open);
  }

  takeAll(): OpenClaim[] {
    const claims = [...this.#claims];
    this.#claims.clear();
    return claims;
  }
}

function keyOf({ traceNumber, referenceNumber }: ReversalFields): string {
  return `${traceNumber}|${referenceNumber}`;
}

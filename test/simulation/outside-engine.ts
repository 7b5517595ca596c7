import { AdjudicatorError } from '../../index.js';
import { paidInFull, REVERSED } from '../upstream/own-code.js';

export const ENGINE_FAULTS = ['unreachable', 'request lost', 'answer lost', 'answer spoiled'];

/**
 * An adjudicator with books of its own. It knows a resend by its delivery key alone, so a claim that came under two
 * keys is paid twice. Each fault in `faults` takes one call.
 */
export class OutsideEngine {
  faults = [];
  /** Trace numbers whose answer never balances. */
  spoiled = new Set();
  payments = [];
  #answers = new Map();

  adjudicate(claim, { envelope }) {
    const { traceNumber: trace } = claim;
    return this.#call(envelope, () => {
      this.payments.push({ trace, live: true });
      const result = paidInFull(claim);
      if (this.spoiled.has(trace)) result.decision.amounts.paymentCents++;
      return result;
    });
  }

  reverse({ claim }) {
    return this.#call(undefined, () => {
      const payment = this.payments.find(({ trace }) => trace === claim.traceNumber);
      if (!payment?.live) return { status: 'R', findings: [{ code: payment ? 'A9' : 'A8' }] };
      payment.live = false;
      return REVERSED;
    });
  }

  liveTraces() {
    return this.payments.filter(({ live }) => live).map(({ trace }) => trace);
  }

  async #call(envelope, decide) {
    const fault = this.faults.shift();
    if (fault === 'unreachable') throw new AdjudicatorError('unreachable', fault);
    if (fault === 'request lost') throw new AdjudicatorError('timeout', fault);
    const answer = this.#answers.get(envelope?.deliveryKey) ?? decide();
    if (envelope) this.#answers.set(envelope.deliveryKey, answer);
    if (fault === 'answer lost') throw new AdjudicatorError('timeout', fault);
    return fault === 'answer spoiled' ? {} : answer;
  }
}

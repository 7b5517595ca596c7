import { UNCOVERED_PRODUCT } from '../plan.js';

const FAULTS = ['unreachable', 'request lost', 'answer lost', 'answer lost', 'answer spoiled'];
const FAULT_PERCENT = 12;

/** Every outside adjudicator leaves the patient a quarter of what earlier payers have not paid. */
export function outsideShares({ priceCents, earlierCents = 0 }) {
  const copayCents = Math.floor((priceCents - earlierCents) / 4);
  return { copayCents, cents: priceCents - earlierCents - copayCents };
}

/** What one outside adjudicator has paid to one pharmacy. It has no check for duplicates, which would hide one. */
export class Books {
  /** Every payment, oldest first. */
  payments = [];
  /** The payments made or undone since the last audit, in order. */
  journal = [];
  /** The fault for the next call, when a story needs one. */
  nextFault;
  /** Whether a call has met a fault in this round. */
  hasFailed = false;
  #answers = new Map();

  constructor(world, dice) {
    Object.assign(this, { world, dice });
  }

  /** Gives the payment, or nothing for a claim that is denied. */
  pay(claim) {
    if (claim.din === UNCOVERED_PRODUCT) return undefined;
    const reference = `${this.payments.length + 1}`;
    const payment = { ...claim, ...outsideShares(claim), reference, day: this.world.clock.today };
    this.payments.push(payment);
    this.journal.push({ payment, isUndone: false });
    return payment;
  }

  /** Gives `V`, or the code that says why there is nothing to undo. */
  undo(payment) {
    if (!payment) return 'A8';
    if (payment.undoneOn) return 'A9';
    payment.undoneOn = this.world.clock.today;
    this.journal.push({ payment, isUndone: true });
    return 'V';
  }

  /** The oldest payment that fits and stands, or else one that fits and was undone. */
  find(fits) {
    const fitting = this.payments.filter(fits);
    return fitting.find(({ undoneOn }) => !undoneOn) ?? fitting[0];
  }

  /** Answers a repeated delivery key as it did the first time. */
  once(key, decide) {
    if (!this.#answers.has(key)) this.#answers.set(key, decide());
    return this.#answers.get(key);
  }

  /** Takes a call over a bad line, and gives its `fault`, its `answer`, or both. */
  call(answer) {
    const { chance, pick } = this.dice;
    const fault =
      this.nextFault ?? (this.world.hasFaults && chance(FAULT_PERCENT) ? pick(FAULTS) : undefined);
    this.nextFault = undefined;
    if (fault) {
      this.hasFailed = true;
      this.world.count(`adjudicator: ${fault}`);
    }
    return { fault, answer: fault === 'unreachable' || fault === 'request lost' ? undefined : answer() };
  }
}

import { writeClaim } from './messages.js';
import { deliver, resendOf, sendUntilAnswered } from './sending.js';

export function claimFor(bill) {
  const { dice, formats } = bill.counter;
  return writeClaim(bill, bill.isFhirOnly ? 'fhir' : dice.pick(formats));
}

/** Bills until there is an answer, and sometimes once more, as when the user has mislaid it. */
export function* billFully(bill, message = claimFor(bill)) {
  const reply = yield* deliver(message);
  if (bill.stands && bill.counter.dice.chance(20)) yield* sendUntilAnswered(resendOf(message));
  bill.isAnswered = true;
  return reply;
}

/** Sends a claim once, over a line that fails. Gives the message, and whether the gateway said that it timed out. */
export function* billInVain(bill) {
  const { books, dice } = bill.counter;
  const message = claimFor(bill);
  if (books) books.nextFault = dice.pick(['request lost', 'answer lost', 'answer lost']);
  const [{ status }] = yield [{ message }];
  if (books) books.nextFault = undefined;
  return { message, hasTimedOut: status === 502 || status === 504 };
}

/** The facts after the pharmacy has fixed a mistake. The price always changes, since outside payments are known by it. */
export function corrected({ counter, facts }) {
  const din = counter.dice.chance(30) ? counter.newProduct() : facts.din;
  const priceCents =
    Math.max(...counter.bills.map((bill) => bill.facts.priceCents)) + 1 + counter.dice.below(500);
  return { ...facts, din, priceCents, interventions: [] };
}

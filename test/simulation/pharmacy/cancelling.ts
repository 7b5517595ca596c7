// The reversals that a pharmacy writes. Each names its bill in a way that can mean no other claim.
import { dayAfter } from '../clock.js';
import { writeReversal } from './messages.js';
import { deliver, isAnswer, sendUntilAnswered } from './sending.js';

/** No prescription has a number this high. */
const UNUSED_RX = 900_000;

/** Whether its Rx number and a day on which it was sent could fit no other bill that the pharmacy still wants. */
function isAloneOnItsRx(bill) {
  const isRival = (other) => !other.isAnswered || (other.stands && bill.days.has(other.entry.date));
  return !bill.counter.bills.some((other) => other !== bill && other.intent === 'wanted' && isRival(other));
}

/** A CPhA3 reversal's key is made of its trace number, so the claim's own number serves for one reversal only. */
function takeClaimsTraceForCpha3(bill) {
  if (bill.isFhirOnly || bill.hasLentTrace) return false;
  bill.hasLentTrace = true;
  return true;
}

export function reversalFor(bill, day) {
  const { counter, trace, facts, entry, isOnRecord } = bill;
  const { dice, formats, world } = counter;
  const isAlone = isAloneOnItsRx(bill);
  const write = (way, format, naming) => {
    world.count(`reversal: ${way}`);
    return writeReversal(bill, format, { day, ...naming });
  };
  if (dice.pick(formats) === 'cpha3') {
    if (isOnRecord && (!isAlone || dice.chance(30)) && takeClaimsTraceForCpha3(bill))
      return write('CPhA3 with the claim’s trace number', 'cpha3', { trace, rx: facts.rx });
    if (isAlone) return write('CPhA3 by Rx number', 'cpha3', { trace: counter.newTrace(), rx: facts.rx });
  }
  const reference = bill.isAnswered && dice.chance(40) ? entry?.reference : undefined;
  if ((isAlone || reference) && dice.chance(40)) {
    const naming = { trace: counter.newTrace(), rx: facts.rx, reference };
    return write('by Rx number with a fresh trace number', 'fhir', naming);
  }
  // The trace number of a claim that never reached the ledger looks fresh, so the Rx number could find another claim.
  const rx = (isOnRecord || isAlone) && dice.chance(50) ? facts.rx : undefined;
  return write(reference ? 'by reference number' : 'by trace number', 'fhir', { trace, rx, reference });
}

/** Reverses a bill. A pharmacy that has had no answer tries each day on which it sent the claim. */
export function* cancel(bill) {
  bill.intent = 'given up';
  const days = bill.isAnswered && bill.entry ? [bill.entry.date] : [...bill.days];
  let isAlwaysByTrace = true;
  for (const day of days) {
    const message = reversalFor(bill, day);
    isAlwaysByTrace &&= message.naming.trace === bill.trace;
    const reply = yield* deliver(message);
    if (reply.result === 'V') break;
  }
  const isOnlyBill = bill.counter.bills.length === 1;
  markGone(bill, { hasOwnReversal: isAlwaysByTrace || isOnlyBill || bill.entry !== undefined });
}

/** Sends the reversal while the claim itself is still on its way. */
export function* cancelAtOnce(claim) {
  const { bill } = claim;
  const message = writeReversal(bill, 'fhir', { day: bill.counter.world.clock.today, trace: bill.trace });
  bill.intent = 'given up';
  const [, reply] = yield [{ message: claim, isStray: true }, { message }];
  if (!isAnswer(reply)) yield* sendUntilAnswered(message);
  markGone(bill, { hasOwnReversal: true });
}

export function markGone(bill, proof) {
  const isPaid = bill.stands || bill.timesPaidOutside > 0;
  bill.counter.ensure(!isPaid, 'A bill stands paid after it was cancelled or corrected', bill);
  Object.assign(bill, { intent: 'gone' }, proof);
}

/** Reverses a bill that is already gone, in a newly written message. */
export function* cancelAgain(bill) {
  const { counter, trace, facts, entry } = bill;
  const isTraceReused = counter.billsByTrace.get(trace) !== bill;
  if (!bill.isOnRecord || (isTraceReused && !entry)) return;
  const isRecord =
    !isTraceReused && counter.dice.pick(counter.formats) === 'cpha3' && takeClaimsTraceForCpha3(bill);
  const naming = {
    day: entry?.date ?? counter.dice.pick([...bill.days]),
    trace,
    rx: isRecord || counter.dice.chance(70) ? facts.rx : undefined,
    reference: isTraceReused ? entry.reference : undefined,
  };
  counter.world.count('reversal: stale');
  yield* deliver(writeReversal(bill, isRecord ? 'cpha3' : 'fhir', naming));
}

/** Tries to reverse a paid bill with one number wrong. A reference number that is no claim's does no harm. */
export function* cancelWithTypo(bill) {
  const { counter, trace, facts, entry } = bill;
  const { dice, neighbour } = counter;
  const right = { day: entry.date, trace, rx: dice.chance(50) ? facts.rx : undefined };
  const typos = [
    ['reference number off by one', { reference: entry.reference + dice.pick([-1, 1]) }, 'may reverse'],
    ['an unused Rx number', { rx: UNUSED_RX + facts.rx }],
    ['the wrong day', { day: dayAfter(entry.date, dice.pick([-1, 1, -3])) }],
  ];
  if (neighbour) {
    typos.push(['another claim’s reference number', { reference: neighbour.entry.reference }]);
    typos.push(['another claim’s Rx number', { rx: neighbour.facts.rx }]);
  }
  const [typo, wrong, mayReverse] = dice.pick(typos);
  counter.world.count(`mistyped reversal: ${typo}`);
  bill.intent = 'given up';
  yield* deliver(writeReversal(bill, 'fhir', { ...right, ...wrong }));
  counter.ensure(mayReverse || bill.stands, `A reversal with ${typo} was accepted`, bill);
}

// Holds the outside adjudicators' own books against what the pharmacies meant, and against the ledger.
import { contentOf } from '../pharmacy/counter.js';

export function auditJournal(counter) {
  const { books, world, payer } = counter;
  for (const { payment, isUndone } of books.journal.splice(0)) {
    counter.note(`  books: ${isUndone ? 'undid' : 'paid'} ${payment.trace} ${contentOf(payment)}`);
    payment.bill ??= counter.billsByContent.get(contentOf(payment));
    const { bill } = payment;
    counter.ensure(bill, 'The adjudicator paid a claim that nobody sent');
    const ensure = (holds, rule) => counter.ensure(holds, rule, bill);
    bill.timesPaidOutside += isUndone ? -1 : 1;
    world.billsToCompare.add(bill);
    if (isUndone) {
      // A CPhA3 claim in doubt is reversed before it is billed again.
      ensure(
        bill.intent !== 'wanted' || payer.reversesByRx,
        'The adjudicator undid a bill that is still meant',
      );
      if (!bill.entry && bill.intent !== 'wanted') world.count(`withdrawn: at the ${payer.name}`);
      continue;
    }
    bill.wasPaidOutside = true;
    const isAskedFor = bill.lastRound === world.clock.round;
    const isToWithdraw = bill.intent === 'given up' && payer.mayBillToWithdraw;
    ensure(bill.timesPaidOutside === 1, 'The adjudicator paid a bill twice');
    ensure(bill.intent !== 'gone', 'The adjudicator was billed after the pharmacy gave up');
    ensure(isAskedFor || isToWithdraw, 'The adjudicator was billed when the pharmacy had not asked');
    ensure(payment.earlierCents === (bill.facts.earlierCents ?? 0), 'An earlier payment was not passed on');
  }
}

/** A bill is compared again in each round until the books agree on it. */
export function auditDifferences(world, doubts) {
  for (const bill of world.billsToCompare) {
    const { counter, facts, trace } = bill;
    if (bill.timesPaidOutside === (bill.stands ? 1 : 0)) {
      world.billsToCompare.delete(bill);
      continue;
    }
    const isAbout = (doubt) =>
      doubt.iin === counter.payer.iin &&
      doubt.pharmacy === counter.pharmacy &&
      (Number(doubt.rx_number) === facts.rx || Number(doubt.trace_number) === trace);
    counter.ensure(doubts.some(isAbout), 'The books differ from the ledger, and nothing is in doubt', bill);
    counter.ensure(!bill.stands || bill.intent !== 'wanted', 'A paid bill is missing from the books', bill);
  }
}

// Holds the ledger's new entries against what the pharmacies meant. Their order is that in which the plan priced them.
import { outsideShares } from '../outside/books.js';

const NEW_ENTRIES = `
  SELECT id, iin, pharmacy, date, kind, reference_number, trace_number, amount_cents, claim_entry_id
  FROM entries WHERE id > ? ORDER BY id`;

export async function auditEntries(world) {
  for (const row of await world.store.read(NEW_ENTRIES, [world.lastEntryId])) {
    world.lastEntryId = row.id;
    const counter = world.counterOf(row.iin, row.pharmacy);
    counter.note(
      `  ledger: ${row.kind} ${row.trace_number} of ${row.date}, ${row.amount_cents} cents, reference ${row.reference_number}`,
    );
    const bill = row.kind === 'claim' ? enterClaim(counter, row) : enterReversal(counter, row);
    counter.rows.push({
      day: row.date,
      kind: row.kind,
      trace: bill.trace,
      rx: bill.facts.rx,
      cents: bill.entry.cents,
    });
    if (counter.books) world.billsToCompare.add(bill);
  }
}

function enterClaim(counter, row) {
  const { world, payer } = counter;
  const bill = counter.billsByTrace.get(Number(row.trace_number));
  counter.ensure(bill, `The ledger holds claim ${row.trace_number}, which nobody sent`);
  const ensure = (holds, rule) => counter.ensure(holds, rule, bill);
  ensure(!bill.entry, 'A bill was paid twice');
  ensure(bill.intent !== 'gone', 'A bill was paid after the pharmacy gave it up');
  ensure(
    !bill.isDuplicate && !bill.isMalformed && world.covers(bill),
    'A bill that should be denied was paid',
  );
  ensure(bill.days.has(row.date), 'A bill is dated on a day when it was not sent');
  const payment = payer.isPlan ? world.plan.pay(bill.facts) : outsideShares(bill.facts);
  ensure(
    row.amount_cents === payment.cents,
    `A bill was paid the wrong amount, and not ${payment.cents} cents`,
  );
  bill.entry = { ...payment, date: row.date, reference: row.reference_number, isBesideCheck: world.hasCheck };
  bill.stands = true;
  world.billsByEntry.set(row.id, bill);
  world.count(`paid: by the ${payer.name}`);
  if (payment.deductible > 0) world.count('plan: took a deductible');
  if (payment.isCapped) world.count('plan: stopped at its maximum');
  if (payment.isCut) world.count('plan: cut a price');
  if (bill.lastRound !== world.clock.round) world.count('background: recorded a claim as paid');
  return bill;
}

function enterReversal(counter, row) {
  const { world, payer } = counter;
  const bill = world.billsByEntry.get(row.claim_entry_id);
  const ensure = (holds, rule) => counter.ensure(holds, rule, bill);
  ensure(bill.counter === counter && bill.intent !== 'wanted', 'A bill that is still meant was reversed');
  ensure(
    bill.stands && row.amount_cents === bill.entry.cents,
    'A reversal took back more or less than was paid',
  );
  ensure(
    (row.kind === 'reversal') === (row.date === bill.entry.date),
    'A reversal is of the wrong kind for its day',
  );
  bill.stands = false;
  if (payer.isPlan) world.plan.giveBack(bill.entry);
  world.count(`reversed: at the ${payer.name}`);
  return bill;
}

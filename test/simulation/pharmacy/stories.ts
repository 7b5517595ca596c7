// What can happen to one prescription. A pharmacy lives through one story at a time, a step in each round.
import { onSecondCertificate, UNCOVERED_PRODUCT } from '../plan.js';
import { billFully, billInVain, claimFor, corrected } from './billing.js';
import { cancel, cancelAgain, cancelAtOnce, cancelWithTypo, markGone, reversalFor } from './cancelling.js';
import { withOtherFacts, writeClaim } from './messages.js';
import { canSendTogether, isAnswer, resendOf, send, strays, waitRounds, waitUntil } from './sending.js';

function* billNew(counter, facts, more) {
  const bill = counter.newBill(facts, more);
  yield* billFully(bill);
  return bill;
}

function* waitForTomorrow({ world: { clock } }) {
  const { today } = clock;
  yield* waitUntil(() => clock.today > today);
}

/** Bills a cancelled fill again. Its old trace number would be the key of the old CPhA3 record, so that goes in FHIR. */
function* rebill(old) {
  const { counter, trace } = old;
  const { chance } = counter.dice;
  const keepsTrace = counter.formats.includes('fhir') && chance(35);
  counter.world.count(`rebill: under ${keepsTrace ? 'the same' : 'a new'} trace number`);
  const facts = chance(60) ? corrected(old) : old.facts;
  const bill = yield* billNew(counter, facts, keepsTrace ? { trace, isFhirOnly: true } : {});
  if (chance(50)) yield* cancelAgain(old);
  if (chance(50)) yield strays(counter);
  return bill;
}

function* plainFill(counter, facts) {
  const bill = counter.newBill(facts);
  const message = claimFor(bill);
  yield* billFully(bill, message);
  if (message.format === 'fhir' && message.answer) yield [{ message: withOtherFacts(message) }];
}

function* reversalAndRebill(counter, facts) {
  let bill = yield* billNew(counter, facts);
  do {
    if (counter.dice.chance(20)) yield* waitRounds(counter.dice.below(10));
    yield* cancel(bill);
    if (counter.dice.chance(25)) return;
    bill = yield* rebill(bill);
  } while (counter.dice.chance(35));
}

function* mistypedReversal(counter, facts) {
  const bill = yield* billNew(counter, facts);
  if (!bill.stands) return;
  yield* cancelWithTypo(bill);
  yield* cancel(bill);
}

function* cancelWithoutAnswer(counter, facts) {
  const { dice } = counter;
  const bill = counter.newBill(facts);
  let { message } = yield* billInVain(bill);
  if (dice.chance(30)) yield* waitRounds(dice.below(10));
  while (dice.chance(30)) {
    message = resendOf(message);
    yield* send(message);
  }
  yield* cancel(bill);
  yield strays(counter);
  if (dice.chance(60)) yield* rebill(bill);
}

function* claimOvertakenByReversal(counter, facts) {
  yield* waitUntil(() => canSendTogether(counter));
  const bill = counter.newBill(facts, { isFhirOnly: true });
  const message = writeClaim(bill, 'fhir');
  if (counter.dice.chance(50)) {
    counter.world.count('together: a claim and its reversal');
    yield* cancelAtOnce(message);
  } else {
    bill.days.add(counter.world.clock.today);
    yield* cancel(bill);
    if (counter.dice.chance(30)) yield* waitRounds(counter.dice.below(10));
  }
  yield [{ message, isStray: true }];
  if (counter.dice.chance(50)) yield* rebill(bill);
}

/** The pharmacy takes a time-out for a failure, and sends the corrected claim with no reversal. */
function* correctionAfterTimeOut(counter, facts) {
  const old = counter.newBill(facts);
  const { message, hasTimedOut } = yield* billInVain(old);
  if (!hasTimedOut) return yield* billFully(old, message);
  // This resend is held up on the way, and may turn up later as a stray.
  if (message.format === 'fhir' && counter.dice.chance(50)) writeClaim(old, 'fhir');
  if (counter.dice.chance(40)) yield* waitRounds(counter.dice.below(8));
  old.intent = 'given up';
  const correction = yield* billNew(counter, corrected(old));
  if (!old.stands) {
    markGone(old, { isWithdrawn: old.wasPaidOutside });
    return yield strays(counter);
  }
  counter.ensure(!correction.stands, 'A claim and its correction are both paid', correction);
  counter.world.count('correction: denied, since the first claim was recorded in the background');
  yield* cancel(old);
  yield* billNew(counter, corrected(old));
}

/** A second claim for a paid prescription fails, and cancelling it must leave the first alone. */
function* cancelDeniedOrRejected(counter, facts) {
  const first = yield* billNew(counter, facts);
  if (counter.payer.reversesByRx) yield* waitForTomorrow(counter);
  const isMalformed = counter.dice.chance(40);
  const din = isMalformed ? facts.din : UNCOVERED_PRODUCT;
  const second = yield* billNew(
    counter,
    { ...corrected(first), din },
    { isMalformed, isFhirOnly: isMalformed },
  );
  counter.world.count(`cancelled: a ${isMalformed ? 'rejected' : 'denied'} claim`);
  yield* cancel(second);
}

/** The same fill under a new trace number. The plan denies it without an intervention code. */
function* secondFillOfTheDay(counter, facts) {
  const first = yield* billNew(counter, facts);
  if (!first.stands) return;
  const isOverridden = !counter.payer.isPlan || counter.dice.chance(60);
  const again = { ...corrected(first), din: facts.din, interventions: isOverridden ? ['MV'] : [] };
  const second = yield* billNew(counter, again, { isDuplicate: !isOverridden });
  if (counter.dice.chance(70)) yield* cancel(counter.dice.pick([first, second]));
}

function* secondCertificate(counter, facts) {
  const first = yield* billNew(counter, facts);
  if (!first.stands) return;
  const other = { ...facts, member: onSecondCertificate(facts.member) };
  if (first.entry.cents > 0 && counter.dice.chance(50)) {
    counter.world.count('second certificate: without the first payment');
    yield* billNew(counter, other, { isDuplicate: true });
  }
  counter.world.count('second certificate: with the first payment');
  const second = yield* billNew(counter, {
    ...other,
    earlierCents: (facts.earlierCents ?? 0) + first.entry.cents,
  });
  if (counter.dice.chance(50)) yield* cancel(second);
  if (counter.dice.chance(25)) yield* cancel(first);
}

function* billRefill(first) {
  const { counter } = first;
  yield* waitForTomorrow(counter);
  return yield* billNew(counter, {
    ...corrected(first),
    din: first.facts.din,
    serviceDate: counter.world.clock.today,
  });
}

function* refill(counter, facts) {
  const first = yield* billNew(counter, facts);
  const second = yield* billRefill(first);
  if (counter.dice.chance(60)) yield* cancel(counter.dice.pick([first, second]));
}

function* refillWhileInDoubt(counter, facts) {
  const first = counter.newBill(facts);
  const { message } = yield* billInVain(first);
  const second = yield* billRefill(first);
  // At a CPhA3 host the first fill cannot be settled while the refill stands, since they share an Rx number.
  if (counter.payer.reversesByRx) yield* cancel(second);
  yield* counter.dice.chance(60) ? billFully(first, message) : cancel(first);
}

/** The pharmacy never follows up a time-out, so only the background check can settle it. */
function* claimLeftInDoubt(counter, facts) {
  const bill = counter.newBill(facts);
  const { message, hasTimedOut } = yield* billInVain(bill);
  if (hasTimedOut) counter.world.count('left to the background check: a claim');
  else yield* billFully(bill, message);
}

function* reversalLeftInDoubt(counter, facts) {
  const bill = yield* billNew(counter, facts);
  if (!bill.stands) return;
  bill.intent = 'given up';
  counter.books.nextFault = counter.dice.pick(['request lost', 'answer lost']);
  const [reply] = yield [{ message: reversalFor(bill, bill.entry.date) }];
  counter.books.nextFault = undefined;
  if (reply.status === 502 || reply.status === 504)
    counter.world.count('left to the background check: a reversal');
  else if (!isAnswer(reply)) yield* cancel(bill);
}

const always = () => true;
const isOutside = ({ isPlan }) => !isPlan;
const allowsTwoADay = ({ reversesByRx }) => !reversesByRx;

/** Each story, how often it is told, and the payers that it suits. */
const STORIES = [
  [plainFill, 3, always],
  [reversalAndRebill, 4, always],
  [mistypedReversal, 3, always],
  [cancelWithoutAnswer, 3, always],
  [claimOvertakenByReversal, 2, always],
  [correctionAfterTimeOut, 4, isOutside],
  [cancelDeniedOrRejected, 2, always],
  [secondFillOfTheDay, 2, allowsTwoADay],
  [secondCertificate, 2, allowsTwoADay],
  [refill, 1, always],
  [refillWhileInDoubt, 1, isOutside],
  [claimLeftInDoubt, 1, ({ canBeAsked }) => canBeAsked],
  [reversalLeftInDoubt, 1, isOutside],
];

/** One story after another, until the run has had its operations. */
export function* workAt(counter) {
  const { world, payer, dice } = counter;
  const stories = STORIES.flatMap(([story, weight, suits]) =>
    suits(payer) ? Array(weight).fill(story) : [],
  );
  while (!world.isClosing) {
    const story = dice.pick(stories);
    world.count(`story: ${story.name}`);
    counter.note(`--- ${story.name}`);
    yield* story(counter, counter.newPrescription());
  }
}

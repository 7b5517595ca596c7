// Holds each reply against what the pharmacy meant, and against what the ledger holds once the round is over.
import { answerOf, headOf } from '../../cpha3/records.js';
import { decisionOf, parametersOf } from '../../support/replies.js';

/** Adds the `result` of a reply: `paid`, `V`, or the codes of a denial. */
export function readReply({ kind, format, answer }, reply) {
  if (reply.status !== 200) return reply;
  if (reply.text === answer?.text) return { ...answer, ...reply };
  const { status, codes, ...facts } = READERS[format][kind](reply);
  const result = status === 'R' ? codes.join(' ') : status === 'V' ? 'V' : 'paid';
  // CPhA3 has no 422, so a record that is rejected for its date says so under 200.
  return result === '77' ? { ...reply, status: 422 } : { ...reply, ...facts, result };
}

const parsed = (reply) => ({ ...reply, json: JSON.parse(reply.text) });

const READERS = {
  fhir: {
    claim(reply) {
      const { status, codes, payment, reference, notes } = decisionOf(parsed(reply));
      return {
        status,
        codes,
        cents: Math.round(payment * 100),
        reference: Number(reference),
        note: notes.join(' '),
      };
    },
    reversal(reply) {
      const { ResponseStatus, ResponseCodes, Note } = parametersOf(parsed(reply));
      return { status: ResponseStatus, codes: ResponseCodes, note: Note.join(' ') };
    },
  },
  cpha3: {
    claim({ text }) {
      const { status, codes, pays, reference, message } = answerOf(text);
      return { status, codes, cents: pays, reference, note: message };
    },
    reversal: ({ text }) => headOf(text),
  },
};

export function auditReply({ message, isStray, reply }) {
  const { bill, kind } = message;
  const { counter } = bill;
  const { world } = counter;
  world.count(reply.status === 200 ? `answer: ${kind} ${reply.result}` : `answer: HTTP ${reply.status}`);
  if (reply.isReplay) world.count('answer: replayed');
  // A failure is noted in the ledger too, unless the ledger is failing.
  if (kind === 'claim' && (reply.status === 200 || !world.isStormy)) bill.isOnRecord = true;
  if (reply.status !== 200) return auditFailure(message, reply);
  if (message.answer)
    return counter.ensure(reply.text === message.answer.text, 'A resend got another answer', bill);
  counter.ensure(!message.reusesKey, 'A key was taken for other facts', bill);
  message.answer = { ...reply, round: world.clock.round };
  if (kind === 'reversal') auditReversal(bill, reply);
  else if (reply.result === 'paid') auditPayment(bill, reply);
  else auditDenial(bill, reply, isStray);
}

function auditFailure({ bill, kind, reusesKey, answer }, { status, text }) {
  const { counter } = bill;
  const { isStormy, clock } = counter.world;
  // An answer that is stored needs no adjudicator.
  const wasAnswered = answer?.round < clock.round;
  const isOutage = isStormy || (counter.books?.hasFailed && !wasAnswered);
  // A reversal with the trace number of a claim in doubt, and another day than that claim's, is rejected.
  const mayMissTheDay =
    counter.books && (bill.days.size > 1 || counter.billsByTrace.get(bill.trace) !== bill || bill.isFhirOnly);
  const isRejectable = kind === 'claim' ? bill.isMalformed : mayMissTheDay;
  const allowed = { 409: reusesKey, 422: isRejectable, 502: isOutage, 503: isOutage, 504: isOutage };
  counter.ensure(allowed[status], `Nothing explains HTTP ${status}: ${text}`, bill);
}

function auditReversal(bill, { result }) {
  const { counter } = bill;
  counter.ensure(['V', 'A8', 'A9'].includes(result), `A reversal with one meaning got ${result}`, bill);
  const isPaid = bill.stands || bill.timesPaidOutside > 0;
  counter.ensure(result !== 'V' || !isPaid, 'A reversal was accepted, and its bill stands paid', bill);
}

function auditPayment(bill, { cents, reference }) {
  const isEntered = bill.entry?.cents === cents && bill.entry.reference === reference;
  bill.counter.ensure(isEntered, 'An answer tells of a payment that the ledger does not hold', bill);
}

/** Whether another claim for the same fill stands, which the background check may have recorded. */
function couldCorrectUnheard(bill) {
  const { serviceDate, member, interventions } = bill.facts;
  const isUnheard = ({ stands, entry, facts }) =>
    stands && entry.isBesideCheck && facts.serviceDate === serviceDate && facts.member === member;
  return (
    !interventions.includes('MV') && bill.counter.bills.some((other) => other !== bill && isUnheard(other))
  );
}

function auditDenial(bill, { result, note }, isStray) {
  const { counter, entry } = bill;
  if (bill.denials.has(result)) return;
  if (result === 'A9') return counter.ensure(isStray, 'A bill that is meant was denied as reversed', bill);
  counter.ensure(result === 'A3', `Nothing explains the denial ${result}`, bill);
  if (bill.isDuplicate || couldCorrectUnheard(bill) || bill.intent !== 'wanted') return;
  counter.ensure(entry, 'A bill that was never paid was denied as a duplicate', bill);
  counter.ensure(
    bill.headerIds.size > 1,
    'A resend under the same header id was denied as a duplicate',
    bill,
  );
  counter.ensure(note.includes(`${entry.reference}`), 'A denial does not name the claim that was paid', bill);
}

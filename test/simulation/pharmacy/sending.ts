// How a pharmacy gets an answer. Each generator here yields the sendings of one round, and is given their replies.
import { writeClaim, writeReversal } from './messages.js';

const MOST_TRIES = 60;

export const isAnswer = ({ status }) => status === 200 || status === 422;

/**
 * A storm can leave a dead attempt's lease behind, and those are only expired between rounds. A second request for an
 * outside adjudicator would wait for that lease in real time, so it goes with the first only in calm weather.
 */
export const canSendTogether = ({ payer, world }) => payer.isPlan || !world.isStormy;

export function* waitUntil(isTime) {
  while (!isTime()) yield [];
}

export function* waitRounds(rounds) {
  for (let round = 0; round < rounds; round++) yield [];
}

/** Whether a message that turns up now still has only one meaning. */
function canArriveLate({ kind, bill, format, answer }) {
  if (answer) return true;
  if (bill.intent === 'wanted') return kind === 'claim' && bill.stands;
  if (bill.intent === 'given up') return false;
  if (kind === 'reversal') return format === 'fhir';
  return bill.isWithdrawn || (format === 'fhir' && bill.hasOwnReversal);
}

/** An earlier message that the network delivers now, or none. Nobody waits for its answer. */
export function strays(counter) {
  const candidates = counter.recentMessages.filter(canArriveLate);
  // One that was never answered cannot be replayed, so it asks more of the gateway.
  const unanswered = candidates.filter(({ answer }) => !answer);
  const message = counter.dice.pick(
    unanswered.length > 0 && counter.dice.chance(70) ? unanswered : candidates,
  );
  if (!message) return [];
  const kind = message.answer ? 'repeat of an answered' : 'delayed';
  const fate = message.bill.intent === 'wanted' ? 'still meant' : 'given up';
  counter.world.count(`stray: ${kind} ${message.kind}, bill ${fate}`);
  return [{ message, isStray: true }];
}

/** Sends a message once, perhaps beside a stray one. */
export function* send(message) {
  const { counter } = message.bill;
  const beside = canSendTogether(counter) && counter.dice.chance(12) ? strays(counter) : [];
  const [reply] = yield [{ message }, ...beside];
  return reply;
}

/** The same request again, in one of the ways in which software resends. */
export function resendOf(message) {
  const { kind, bill, format, naming, headerId } = message;
  const { dice, world, formats } = bill.counter;
  const write = (to, id) =>
    kind === 'claim' ? writeClaim(bill, to, id) : writeReversal(bill, to, naming, id);
  const otherFormat = kind === 'claim' && !bill.isFhirOnly ? dice.pick(formats) : format;
  const ways = [['under the same key', () => message]];
  if (otherFormat !== format) ways.push(['in the other format', () => write(otherFormat)]);
  if (format === 'fhir') {
    ways.push(['under the same header id', () => write(format, headerId)]);
    ways.push(['under new ids', () => write(format)]);
  }
  const [way, rewrite] = dice.pick(ways);
  world.count(`resend: ${kind} ${way}`);
  return rewrite();
}

/** Resends until there is an answer, and gives it. */
export function* sendUntilAnswered(first) {
  const { counter } = first.bill;
  for (let message = first, tries = 0; ; message = resendOf(message)) {
    counter.ensure(tries++ < MOST_TRIES, 'A request is never answered', first.bill);
    const reply = yield* send(message);
    if (isAnswer(reply)) return reply;
    if (counter.dice.chance(10)) yield strays(counter);
  }
}

/** Sends a request and its resend at once, as an impatient user does, and gets an answer to each. */
export function* sendTwice(message) {
  const messages = [message, resendOf(message)];
  message.bill.counter.world.count(`together: two copies of a ${message.kind}`);
  const replies = yield messages.map((one) => ({ message: one }));
  for (const [index, reply] of replies.entries()) {
    if (!isAnswer(reply)) replies[index] = yield* sendUntilAnswered(messages[index]);
  }
  return replies.find(({ result }) => result === 'V') ?? replies[0];
}

export function deliver(message) {
  const { counter } = message.bill;
  // This resend is held up on the way, and may turn up later as a stray.
  if (counter.dice.chance(15)) resendOf(message);
  return canSendTogether(counter) && counter.dice.chance(12)
    ? sendTwice(message)
    : sendUntilAnswered(message);
}

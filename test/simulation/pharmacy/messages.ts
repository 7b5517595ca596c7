// Writes a pharmacy's messages in either format. Each keeps the bill that it is about, and later its first `answer`.
import { randomUUID } from 'node:crypto';
import { claimRecord, digits, put } from '../../cpha3/records.js';
import { claim, reversal } from '../../support/messages.js';
import { shortDay } from '../clock.js';
import { QUANTITY } from '../plan.js';

/** So short that tomorrow's fill is a refill. */
const DAYS_SUPPLY = 2;
const RECENT_MESSAGES = 10;

export function writeClaim(bill, format, headerId) {
  const { trace, facts } = bill;
  const { rx, member, din, serviceDate, priceCents, earlierCents, interventions } = facts;
  const words = [
    trace,
    'Rx',
    rx,
    member.clientId,
    din,
    serviceDate,
    priceCents,
    earlierCents,
    ...interventions,
  ];
  const about = { kind: 'claim', bill, label: `claim ${words.join(' ')}` };
  if (format === 'cpha3') {
    bill.headerIds.add('none');
    bill.record ??= asRecord(about, recordOf(bill));
    return bill.record;
  }
  const message = asBundle(about, bundleOf(bill), headerId);
  bill.headerIds.add(message.headerId);
  return message;
}

/** `naming` has the `day` and `trace`, and perhaps `rx` and `reference`. A CPhA3 reversal always has an Rx number. */
export function writeReversal(bill, format, naming, headerId) {
  const { day, trace, rx, reference } = naming;
  const about = {
    kind: 'reversal',
    bill,
    naming,
    label: `reversal of ${bill.trace} ${JSON.stringify(naming)}`,
  };
  if (format === 'cpha3') {
    const numbers = { 9: '11', 39: digits(trace, 6), 149: digits(rx, 9), 244: shortDay(day) };
    return asRecord(about, put(recordOf(bill), numbers));
  }
  const bundle = reversal({
    iin: bill.counter.payer.iin,
    pharmacy: bill.counter.pharmacy,
    date: day,
    trace: `${trace}`,
    rx: rx && `${rx}`,
    reference: reference && `${reference}`,
  });
  return asBundle(about, bundle, headerId);
}

/** The message under its own key, with the trace number of no claim. */
export function withOtherFacts({ text, bill }) {
  const other = text.replaceAll(`"${bill.trace}"`, '"999999"');
  return { kind: 'claim', bill, format: 'fhir', text: other, label: 'other facts', reusesKey: true };
}

function bundleOf({ counter, trace, facts, isMalformed }) {
  const { rx, member, din, serviceDate, priceCents, earlierCents, interventions } = facts;
  const bundle = claim({
    iin: counter.payer.iin,
    pharmacy: counter.pharmacy,
    trace: `${trace}`,
    rx: `${rx}`,
    member,
    din,
    date: serviceDate,
    quantity: QUANTITY,
    days: DAYS_SUPPLY,
    amounts: { DrugCost: priceCents / 100 },
    previouslyPaid: earlierCents === undefined ? undefined : earlierCents / 100,
    interventions,
  });
  if (isMalformed) bundle.entry[1].resource.total.value += 1;
  return bundle;
}

function recordOf({ counter, trace, facts }) {
  const { rx, member, din, serviceDate, priceCents, earlierCents, interventions } = facts;
  const at = {
    1: counter.payer.iin,
    23: counter.pharmacy,
    33: shortDay(serviceDate),
    57: member.clientId.padEnd(15),
    75: member.birthDate.replaceAll('-', ''),
    89: member.firstName.toUpperCase().padEnd(12),
    158: din,
    169: digits(QUANTITY * 10, 6),
    175: digits(DAYS_SUPPLY, 3),
    200: [...interventions, earlierCents === undefined ? '' : 'DA'].join(''),
    204: digits(priceCents, 6),
    215: '00000',
    232: digits(earlierCents ?? 0, 6),
  };
  return claimRecord({ trace, rx, at });
}

function asRecord(about, text) {
  return remember({ ...about, format: 'cpha3', text, label: `CPhA3 ${about.label}` });
}

function asBundle(about, bundle, headerId = randomUUID()) {
  const [header] = bundle.entry;
  header.resource.id = headerId;
  header.fullUrl = `urn:uuid:${headerId}`;
  bundle.timestamp = about.bill.counter.world.clock.stamp();
  const ids = `key ${bundle.identifier.value.slice(-4)}, header ${headerId.slice(-4)}`;
  const label = `${about.label} [${ids}, written ${bundle.timestamp.slice(5, 19)}]`;
  return remember({ ...about, format: 'fhir', text: JSON.stringify(bundle), headerId, label });
}

function remember(message) {
  const { recentMessages } = message.bill.counter;
  if (recentMessages.push(message) > RECENT_MESSAGES) recentMessages.shift();
  return message;
}

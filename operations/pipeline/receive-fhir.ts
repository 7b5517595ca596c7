import { Refusal } from '../../src/claims/refusal.js';
import type { FactsOf, Kind, ResultOf, Tagged } from '../../src/claims/transactions.js';
import { type MessageCheck, mergeFaults } from '../../src/messages/check-message.js';
import { EVENTS, type EventCode } from '../../src/messages/events.js';
import { openMessage } from '../../src/messages/open-message.js';
import { CLAIM_FIELDS } from '../../src/messages/read/fields.js';
import { glimpseMessage } from '../../src/messages/read/glimpse.js';
import type { ReaderSettings, Reading } from '../../src/messages/read/reading.js';
import { type Dialect, readRequestMessage } from '../../src/messages/read/request.js';
import { readStoredResponse } from '../../src/messages/read/stored-response.js';
import { writeClaimResponse } from '../../src/messages/write/claim-response.js';
import {
  writeDetailsResponse,
  writeReversalResponse,
  writeTotalsResponse,
} from '../../src/messages/write/parameters-response.js';
import {
  type Echo,
  type ResponseContext,
  repeatedOf,
  responseEvent,
  type Stamp,
  withEchoOf,
} from '../../src/messages/write/response.js';
import type { Call, Payers, Received, Receiver } from './request.js';

export interface FhirSettings {
  payers: Payers;
  /** How a message is read until its adjudicator is known. */
  reader: ReaderSettings;
  check: MessageCheck;
  echo: Echo;
}

type Writer<K extends Kind> = (
  context: ResponseContext,
  facts: FactsOf<K>,
  result: ResultOf<K>,
  stamp: Stamp,
) => string;

const WRITERS: { [K in Kind]: Writer<K> } = {
  claim: writeClaimResponse,
  reversal: writeReversalResponse,
  totals: writeTotalsResponse,
  details: writeDetailsResponse,
};

export function fhirReceiver(settings: FhirSettings): Receiver {
  const ownDialect = { reader: settings.reader, timeZone: 'UTC' };
  const dialectOf = (iin = ''): Dialect => settings.payers.get(iin) ?? ownDialect;
  return {
    receive: (call) => receive(settings, dialectOf, call),
    glimpse: ({ bytes, charset }) => glimpseMessage(bytes, charset, dialectOf),
    readStoredAnswer: readStoredResponse,
  };
}

function receive(settings: FhirSettings, dialectOf: (iin?: string) => Dialect, call: Call): Received {
  const { text, message, header } = openMessage(call.request.bytes, call.request.charset);
  const checked = call.stored ? [] : settings.check(message);
  const { reading, invocation, iin, pharmacy, envelope, transaction } = readRequestMessage(
    message,
    header,
    dialectOf,
    call.language,
  );
  if (header.response) throw new Refusal('unprocessable', reading.faults);
  if (invocation) checkRoute(reading, header, invocation.event, call);
  const payer = settings.payers.get(iin ?? '');
  if (iin !== undefined && !payer) {
    const problem = `${iin} is not served here. Check it against the patient’s card.`;
    reading.reject(CLAIM_FIELDS.iin, { holder: header, key: 'destination' }, problem, 'not-found');
  }
  Object.assign(call.summary, { event: invocation?.event, iin: payer?.iin, pharmacy });
  const faults = mergeFaults(reading.faults, checked);
  if (faults.some((fault) => !fault.warning) || !invocation || !payer || !envelope || !transaction)
    throw new Refusal('unprocessable', faults);

  const context: ResponseContext = {
    request: repeatedOf(message.bundle, header, invocation.focus),
    eventCoding: responseEvent(EVENTS[invocation.event].responseCode, invocation.operationUrl),
    envelope,
    warnings: faults,
    echo: settings.echo,
    adjudicatorName: payer.name,
    iin: payer.iin,
    systems: payer.reader.systems,
  };
  return Object.assign(answering(transaction, context), { event: invocation.event, payer, envelope, text });
}

// These closures live until the commit. They are made here so that they do not keep the parsed message in memory.
function answering<K extends Kind>(
  { kind, facts }: Tagged<K>,
  context: ResponseContext,
): Pick<Received<K>, 'kind' | 'facts' | 'write' | 'repeat'> {
  return {
    kind,
    facts,
    write: (result, stamp) => WRITERS[kind](context, facts, result, stamp),
    repeat: (response) => withEchoOf(context, response),
  };
}

function checkRoute(reading: Reading, header: fhir4.MessageHeader, event: EventCode, { events }: Call): void {
  if (!events || events.includes(event)) return;
  const message = `This route takes only event ${events.join(', ')}. Send event ${event} to Claim/$submit.`;
  reading.fault(message, header, 'event', { fieldCode: '03', type: 'not-supported' });
}

import { Refusal } from '../../src/claims/refusal.js';
import { type MessageCheck, mergeFaults } from '../../src/messages/check-message.js';
import { EVENTS, type EventCode } from '../../src/messages/events.js';
import { openMessage } from '../../src/messages/open-message.js';
import { readInvocation } from '../../src/messages/read/event.js';
import { CLAIM_FIELDS } from '../../src/messages/read/fields.js';
import { checkVersion, readEnvelope, readIin } from '../../src/messages/read/header.js';
import { readPharmacy } from '../../src/messages/read/pharmacy.js';
import { type ReaderSettings, Reading } from '../../src/messages/read/reading.js';
import { type Echo, repeatedOf, responseEvent } from '../../src/messages/write/response.js';
import { handlerOf } from '../dispatch.js';
import type { Call, Payer, Receiver } from './exchange.js';

export interface FhirSettings {
  payers: ReadonlyMap<string, Payer>;
  /** How a message is read until its adjudicator is known. */
  reader: ReaderSettings;
  check: MessageCheck;
  echo: Echo;
}

export function fhirReceiver(settings: FhirSettings): Receiver {
  return (call) => {
    const { text, message, header } = openMessage(call.request.bytes, call.request.charset);
    const checked = call.stored ? [] : settings.check(message);
    const reading = new Reading(message, settings.reader);
    checkVersion(reading, header);
    const invocation = readInvocation(reading, header);
    // Whatever else a response lacks would only mislead.
    if (header.response) throw new Refusal('unprocessable', reading.faults);
    reading.focus = invocation?.focus;
    if (invocation) checkRoute(reading, header, invocation.event, call);
    const { iin = '', payer } = findPayer(reading, header, settings.payers);
    const pharmacy = readPharmacy(reading, header, invocation?.focus);
    const envelope = readEnvelope(reading, header, call.language);
    Object.assign(call.summary, { event: invocation?.event, iin: payer?.iin, pharmacy });

    const parties = { iin, pharmacy: pharmacy ?? '' };
    const handling =
      invocation && handlerOf(invocation.event)(reading, parties, payer?.timeZone ?? 'UTC', invocation.event);
    const faults = mergeFaults(reading.faults, checked);
    if (faults.some((fault) => !fault.warning) || !invocation || !payer || !envelope || !handling) {
      throw new Refusal('unprocessable', faults);
    }
    const run = handling.runner({
      request: repeatedOf(message.bundle, header, invocation.focus),
      eventCoding: responseEvent(EVENTS[invocation.event].responseCode, invocation.operationUrl),
      envelope,
      warnings: faults,
      echo: settings.echo,
      adjudicatorName: payer.name,
      iin,
      systems: payer.reader.systems,
    });
    return { event: invocation.event, payer, envelope, facts: handling.facts, text, run };
  };
}

function checkRoute(reading: Reading, header: fhir4.MessageHeader, event: EventCode, { events }: Call): void {
  if (!events || events.includes(event)) return;
  const message = `This route takes only event ${events.join(', ')}. Send event ${event} to Claim/$submit.`;
  reading.fault(message, header, 'event', { fieldCode: '03', type: 'not-supported' });
}

function findPayer(
  reading: Reading,
  header: fhir4.MessageHeader,
  payers: FhirSettings['payers'],
): { iin?: string; payer?: Payer } {
  const iin = readIin(reading, header);
  const payer = iin === undefined ? undefined : payers.get(iin);
  if (payer) reading.settings = payer.reader;
  else if (iin !== undefined) {
    const problem = `${iin} is not served here. Check it against the patient’s card.`;
    reading.reject(CLAIM_FIELDS.iin, { holder: header, key: 'destination' }, problem, 'not-found');
  }
  return { iin, payer };
}

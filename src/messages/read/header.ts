import type { Envelope, Language } from '../../claims/envelope.js';
import { MESSAGE_VERSION, SYSTEM } from '../systems.js';
import { CLAIM_FIELDS, freeText } from './fields.js';
import { identifiersOf, preferSystem } from './identifiers.js';
import type { Reading } from './reading.js';
import { at } from './slot.js';

const KEY = freeText('Bundle identifier');
const HEADER_ID = { label: 'message id', place: 'MessageHeader.id, which the response repeats' };
const SOFTWARE = { ...freeText('software name'), code: '04' };
const SOFTWARE_VERSION = { ...freeText('software version'), code: '05' };
const DEVICE = { ...freeText('device name'), code: '07' };
const MAJOR_VERSION = Number.parseInt(MESSAGE_VERSION, 10);

export function readIin(reading: Reading, header: fhir4.MessageHeader): string | undefined {
  const destinations = header.destination ?? [];
  const identifiersAt = (place: 'receiver' | 'target'): fhir4.Identifier[] => {
    const found: fhir4.Identifier[] = [];
    for (const destination of destinations)
      for (const one of identifiersOf(reading, destination[place], header)) found.push(one);
    return found;
  };
  const system = reading.settings.systems.iin;
  const identifier =
    preferSystem(identifiersAt('receiver'), system) ?? preferSystem(identifiersAt('target'), system);
  const iin = reading.text(CLAIM_FIELDS.iin, at(identifier, 'value'));
  return reading.need(CLAIM_FIELDS.iin, iin, header, 'destination');
}

/** A later minor version is read as ours; another major version may mean other things. */
export function checkVersion(reading: Reading, header: fhir4.MessageHeader): void {
  for (const tag of [...(reading.message.bundle.meta?.tag ?? []), ...(header.meta?.tag ?? [])]) {
    if (tag.system !== SYSTEM.version || tag.code === undefined) continue;
    if (Number(/^(\d+)(\.\d+)*$/.exec(tag.code)?.[1]) === MAJOR_VERSION) continue;
    const message = `The message version "${tag.code.slice(0, 20)}" is not supported. Send ${MESSAGE_VERSION}.`;
    reading.fault(message, tag, 'code', { fieldCode: '02', type: 'not-supported' });
  }
}

export function readEnvelope(
  reading: Reading,
  header: fhir4.MessageHeader,
  asked?: Language,
): Envelope | undefined {
  const { identifier, timestamp } = reading.message.bundle;
  const headerId = reading.need(HEADER_ID, header.id, header, 'id');
  const value = reading.textAt(KEY, at(identifier, 'value'));
  const system = reading.textAt(KEY, at(identifier, 'system')) ?? '';
  const fromCpha3 = header.meta?.tag?.some(
    (tag) => tag.system === SYSTEM.originalVersion && tag.code === 'CPHA3',
  );
  const inFrench = asked === 'fr' || /^fr\b/i.test(reading.focus?.language ?? '');
  if (headerId === undefined) return undefined;
  return {
    // An id has no "|", so the two kinds of key never meet.
    deliveryKey: value === undefined ? `header:${headerId}` : `${system}|${value}`,
    origin: fromCpha3 ? 'cpha3' : 'fhir',
    language: inFrench ? 'fr' : 'en',
    transactionDate: timestamp?.slice(0, 10),
    messageId: headerId,
    writtenAt: fromCpha3 ? undefined : timestamp,
    software: reading.textAt(SOFTWARE, at(header.source, 'software')),
    softwareVersion: reading.textAt(SOFTWARE_VERSION, at(header.source, 'version')),
    device: reading.textAt(DEVICE, at(header.sender, 'display')),
  };
}

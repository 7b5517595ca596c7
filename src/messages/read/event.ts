import { EVENT_CODES, type EventCode, focusTypeOf, isEventCode, OPERATION_URL } from '../events.js';
import { SYSTEM } from '../systems.js';
import type { Message, Resource } from './message.js';
import { parametersNamed } from './parameters.js';
import type { Reading } from './reading.js';
import { hasCode } from './slot.js';

/** What a message asks for, and the resource that says the rest. */
export interface Invocation {
  event: EventCode;
  focus: fhir4.Claim | fhir4.Parameters;
  /** The OperationDefinition URL, when that was the event. The response repeats it. */
  operationUrl?: string;
}

const EVENT_FAULT = { fieldCode: '03', type: 'not-supported' };
const EVENT_SYSTEM = SYSTEM.event.toLowerCase();

/** `null` marks an operation that takes several events, which its focus tells apart. */
const OPERATION_EVENTS = new Map<string, EventCode | null>([
  [OPERATION_URL.submit, null],
  [OPERATION_URL.processMessage, null],
  [OPERATION_URL.reversal, '11'],
  [OPERATION_URL.dailyTotals, '30'],
  [OPERATION_URL.adjudicationDetails, '31'],
  [OPERATION_URL.dailyDetails, '31'],
]);

export function readInvocation(reading: Reading, header: fhir4.MessageHeader): Invocation | undefined {
  if (header.response) {
    const message = 'This message is a response. Send a request, which has no MessageHeader.response.';
    return reading.fault(message, header, 'response', EVENT_FAULT);
  }
  const named = readEvent(reading, header);
  const sent = readFocus(reading, header);
  if (!named || !sent) return undefined;

  const focus = named.event ? sent : unwrapOperationInput(reading, sent);
  const event = named.event ?? eventOfFocus(reading.message, focus);
  const expected = event ? focusTypeOf(event) : 'Claim';
  if (
    event &&
    (focus.resourceType === 'Claim' || focus.resourceType === 'Parameters') &&
    focus.resourceType === expected
  ) {
    return { event, focus, operationUrl: named.operationUrl };
  }
  const message = `The focus is a ${focus.resourceType}, and this event needs a ${expected}. Correct the one or the other.`;
  return reading.fault(message, header, 'focus', { type: 'business-rule' });
}

function readEvent(reading: Reading, header: fhir4.MessageHeader): Partial<Invocation> | undefined {
  const { system, code = '' } = header.eventCoding ?? { system: SYSTEM.uri, code: header.eventUri };
  if (system === SYSTEM.uri) {
    const event = OPERATION_EVENTS.get(code.split('|', 1)[0] ?? '');
    if (event !== undefined) return { event: event ?? undefined, operationUrl: code };
    const known = [...OPERATION_EVENTS.keys()].join(', ');
    return reading.fault(
      `No such operation can be sent as a message. Use one of: ${known}.`,
      header,
      'event',
      EVENT_FAULT,
    );
  }
  if (system?.toLowerCase() !== EVENT_SYSTEM) {
    const message = `This is not an event of the Pharmacy Claims Standard. Use the system ${SYSTEM.event}.`;
    return reading.fault(message, header, 'event.system', EVENT_FAULT);
  }
  if (isEventCode(code)) return { event: code };
  const message = `The event "${code.slice(0, 20)}" is not known. Use one of ${EVENT_CODES.join(', ')}.`;
  return reading.fault(message, header, 'event.code', EVENT_FAULT);
}

function readFocus(reading: Reading, header: fhir4.MessageHeader): Resource | undefined {
  const [reference, second] = header.focus ?? [];
  if (!reference || second) {
    const message = 'A message has exactly one focus. Point MessageHeader.focus at its Claim or Parameters.';
    return reading.fault(message, header, 'focus', { type: reference ? 'structure' : 'required' });
  }
  const message =
    'The focus points at nothing in the Bundle. Refer to the fullUrl of the Claim or Parameters entry.';
  return (
    reading.target(reference, header) ?? reading.fault(message, reference, undefined, { type: 'not-found' })
  );
}

function unwrapOperationInput(reading: Reading, focus: Resource): Resource {
  if (focus.resourceType !== 'Parameters') return focus;
  const [input] = parametersNamed(focus.parameter, 'resource');
  return (input?.resource as Resource | undefined) ?? reading.target(input?.valueReference, focus) ?? focus;
}

// A drug cost without its dispense is a dispense claim at fault, not a service.
function eventOfFocus(message: Message, focus: Resource): EventCode | undefined {
  if (focus.resourceType === 'Parameters') {
    return parametersNamed(focus.parameter, 'AdjudicationDate').length > 0 ? '11' : undefined;
  }
  if (focus.resourceType !== 'Claim') return undefined;
  const dispensed =
    message.resources('MedicationDispense').length > 0 ||
    focus.contained?.some((resource) => resource.resourceType === 'MedicationDispense') ||
    focus.item?.[0]?.detail?.some(
      (detail) => hasCode(detail.productOrService, 'DrugCost') && detail.net?.value,
    );
  return dispensed ? '01' : '03';
}

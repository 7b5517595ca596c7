import type { Claim } from '../claims/claim.js';
import { Refusal } from '../claims/refusal.js';
import { EVENTS, type TransactionKind } from '../messages/events.js';
import { openMessage } from '../messages/open-message.js';
import { readClaim } from '../messages/read/claim.js';
import { readInvocation } from '../messages/read/event.js';
import { readIin } from '../messages/read/header.js';
import { readPharmacy } from '../messages/read/pharmacy.js';
import { DEFAULT_READER_SETTINGS, Reading } from '../messages/read/reading.js';
import type { RequestIdentity } from '../messages/read/response.js';
import type { ClientOptions } from './fields.js';

/** What the client must know of a request to route it and to check its answer. */
export interface SentMessage extends RequestIdentity {
  iin?: string;
  pharmacy?: string;
  /** Missing when the claim is laid out in an adjudicator's own way. */
  claim?: Claim;
}

const SUBMIT_PATH = '/Claim/$submit';

/** The guide's routes. `Claim/$reversal` is left to each implementer, so a reversal goes with the claims. */
const PATHS: Partial<Record<TransactionKind, string>> = {
  totals: '/$daily-totals',
  details: '/$adjudication-details',
};

export function pathOf(sent: SentMessage | undefined): string {
  return (sent && PATHS[EVENTS[sent.event].kind]) ?? SUBMIT_PATH;
}

/** Undefined for what is not a PCS request. Such a text is still sent, so that the endpoint can list its faults. */
export function describeMessage(text: string, { systems }: ClientOptions): SentMessage | undefined {
  const opened = unlessMalformed(() => openMessage(new TextEncoder().encode(text)));
  if (!opened) return undefined;
  const { message, header } = opened;
  const settings = {
    ...DEFAULT_READER_SETTINGS,
    systems: { ...DEFAULT_READER_SETTINGS.systems, ...systems },
  };
  const reading = new Reading(message, settings);
  const invocation = unlessMalformed(() => readInvocation(reading, header));
  if (!invocation) return undefined;
  const { event, operationUrl, focus } = invocation;
  const iin = unlessMalformed(() => readIin(reading, header));
  const pharmacy = unlessMalformed(() => readPharmacy(reading, header, focus));
  const claim = unlessMalformed(() => {
    if (focus.resourceType !== 'Claim') return undefined;
    return readClaim(reading, focus, event, { iin: iin ?? '', pharmacy: pharmacy ?? '' });
  });
  const identifier = message.bundle.identifier?.value;
  return {
    event,
    operationUrl,
    headerId: header.id,
    identifier: typeof identifier === 'string' ? identifier : undefined,
    iin,
    pharmacy,
    claim: reading.faults.every((fault) => fault.warning) ? claim : undefined,
  };
}

// The request readers count on valid R4, and the client carries no validator.
function unlessMalformed<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Refusal || error instanceof TypeError) return undefined;
    throw error;
  }
}

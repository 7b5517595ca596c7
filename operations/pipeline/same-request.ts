import { isDeepStrictEqual } from 'node:util';
import { AdjudicatorError } from '../../src/adjudicators/adjudicator.js';
import type { WireFormat } from '../../src/claims/envelope.js';
import { Refusal } from '../../src/claims/refusal.js';
import type { Asked, Intent, SentRequest } from '../../src/ledger/records.js';
import type { Exchange, Services } from './exchange.js';

/**
 * Refuses a delivery key that was used for other facts. The earlier request is read again instead of being compared
 * by a stored digest, so that a resend is still a resend after an upgrade that reads more of it.
 */
export function checkSameRequest(
  services: Services,
  earlier: Asked,
  request: SentRequest,
  exchange: Exchange,
): void {
  if (Buffer.compare(earlier.request.bytes, request.bytes) === 0) return;
  const { format } = request;
  // The first response could not be read by a sender of the other format.
  if (earlier.request.format !== format)
    throw conflict(format, 'This delivery key was used in the other format. Resend that request as it was.');
  if (isDeepStrictEqual(factsOf(services, earlier), exchange.facts)) return;
  const remedy = format === 'fhir' ? 'a new Bundle.identifier' : 'a new trace number';
  throw conflict(
    format,
    `This delivery key was used for another request. Resend that one unchanged, or give this one ${remedy}.`,
  );
}

function conflict(format: WireFormat, message: string): Refusal {
  const place =
    format === 'fhir' ? { location: 'Bundle.identifier' } : { location: 'B.23.03', fieldCode: '23' };
  return new Refusal('conflict', { message, ...place, type: 'duplicate' });
}

/** Reads a request that was left in doubt, as it was first sent. */
export function reopenIntent(services: Services, { request, receivedAtMs, language }: Intent): Exchange {
  try {
    return services.receivers[request.format]({
      request,
      nowMs: receivedAtMs,
      language,
      stored: true,
      summary: {},
    });
  } catch (cause) {
    const message = 'A request in doubt cannot be read under today’s configuration.';
    throw new AdjudicatorError('bad-answer', message, { cause });
  }
}

function factsOf(services: Services, { request, receivedAtMs }: Asked): Exchange['facts'] | undefined {
  try {
    return services.receivers[request.format]({ request, nowMs: receivedAtMs, stored: true, summary: {} })
      .facts;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

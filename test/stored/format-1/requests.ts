// New requests about the prescriptions in the frozen ledger, and their answers in either format.
import { randomUUID } from 'node:crypto';
import { answerOf, claimRecord, post, reversalRecord } from '../../cpha3/records.js';
import { claim, reversal } from '../../support/messages.js';
import { decisionOf, focusOf, parametersOf } from '../../support/replies.js';
import { dinOf, IINS } from './history.js';

/** Overrides an adjudicator's own duplicate check, so that only the gateway can stop a second payment. */
export const MV = { interventions: ['MV'] };

export const claimAt = (payer, trace, rx, options?) =>
  claim({ iin: IINS[payer], trace: `${trace}`, rx: `${rx}`, din: dinOf(rx), ...options });

export const reversalAt = (payer, trace, rx?, options?) =>
  reversal({ iin: IINS[payer], trace: `${trace}`, rx: rx && `${rx}`, ...options });

export const claimRecordAt = (payer, trace, rx) =>
  claimRecord({ trace, rx, at: { 1: IINS[payer], 158: dinOf(rx), 200: 'MV' } });

export const reversalRecordAt = (payer, trace, rx) => reversalRecord({ trace, rx, at: { 1: IINS[payer] } });

/** An old FHIR request with its header id, under a new delivery key. */
export const underNewKey = ({ request }) =>
  request.replace(JSON.parse(request).identifier.value, `urn:uuid:${randomUUID()}`);

const isRecord = (request) => typeof request === 'string' && !request.startsWith('{');
export const deliver = (gateway, request) =>
  isRecord(request) ? post(gateway, request) : gateway.send(request);

/** Sends a claim or reversal. `result` is the status letter and the codes, such as `R A3`. */
export async function ask(gateway, request) {
  const reply = await deliver(gateway, request);
  const answer = (status, codes, notes) => ({ result: [status, ...codes].join(' '), notes: notes.join(' ') });
  if (reply.status !== 200) return answer(reply.status, [], [reply.text]);
  if (isRecord(request)) {
    const { status, codes, message } = answerOf(reply.text);
    return answer(status, codes, [message]);
  }
  if (focusOf(reply).resourceType === 'Parameters') {
    const { ResponseStatus, ResponseCodes, Note } = parametersOf(reply);
    return answer(ResponseStatus, ResponseCodes, Note);
  }
  const { status, codes, notes } = decisionOf(reply);
  return answer(status, codes, notes);
}

export const resultOf = async (gateway, request) => (await ask(gateway, request)).result;

import type { FastifySchema } from 'fastify';
import { MESSAGE_ROUTES, type MessageRoute } from '../../operations/dispatch.js';
import { localTime } from '../../src/claims/dates.js';
import { DEMO, exampleMessage } from '../../src/client/examples.js';
import { EVENTS } from '../../src/messages/events.js';
import { FHIR_JSON } from '../plumbing/media.js';

interface OpenApiDocument {
  paths?: Record<string, { post: { requestBody?: object } }>;
}

export const fhirBody = (description: string): object => ({
  description,
  content: { [FHIR_JSON]: { schema: { type: 'object' } } },
});
const header = (description: string): object => ({ type: 'string', description });

const RESPONSES = {
  200: fhirBody('Adjudicated, paid or not: a message Bundle. A repeat has the header Idempotent-Replayed.'),
  '4xx': fhirBody(
    'An OperationOutcome that says what to mend. Nothing was recorded, and the delivery key is still free.',
  ),
  '5xx': fhirBody('An OperationOutcome, and no decision on the claim. Resend the same message.'),
};

const SANDBOX_HEADERS = {
  'Sandbox-Now': header('The clock for this request, such as 2026-03-02T10:15:00-05:00'),
  'Sandbox-Fault': header('drop-response, delay=<ms> or unavailable'),
};

export function messageSchema({ title, events }: MessageRoute, isSandbox: boolean): FastifySchema {
  return {
    summary: title,
    description: events
      .map((code) => `- ${code}: ${EVENTS[code].title}, answered by ${EVENTS[code].responseCode}`)
      .join('\n'),
    tags: ['Messages'],
    headers: {
      type: 'object',
      properties: { 'Accept-Language': header('en or fr'), ...(isSandbox ? SANDBOX_HEADERS : {}) },
    },
    response: RESPONSES,
  };
}

/** Made for each visit, so that every example has today's date and a delivery key of its own. */
export function withExamples(document: OpenApiDocument, nowMs: number): OpenApiDocument {
  const { date } = localTime(nowMs, DEMO.timeZone);
  for (const { path, events } of MESSAGE_ROUTES) {
    const examples = Object.fromEntries(
      events.map((code) => [
        `event-${code}`,
        { summary: `${code} ${EVENTS[code].title}`, value: JSON.parse(exampleMessage(code, { date })) },
      ]),
    );
    const operation = document.paths?.[path]?.post;
    if (operation)
      operation.requestBody = {
        required: true,
        content: { [FHIR_JSON]: { schema: { type: 'object' }, examples } },
      };
  }
  return document;
}

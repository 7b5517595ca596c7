import { MESSAGE_ROUTES } from '../../operations/dispatch.js';
import { localTime } from '../../src/claims/dates.js';
import { DEMO, exampleMessage } from '../../src/client/examples.js';
import { EVENTS } from '../../src/messages/events.js';
import { FHIR_JSON } from '../plumbing/media.js';

interface OpenApiDocument {
  paths?: Record<string, { post: { requestBody?: object } }>;
}

/**
 * Adds example messages to the OpenAPI document. They are built on each request, so that every example has
 * today's date and a new delivery key, and is not taken for a resend.
 */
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

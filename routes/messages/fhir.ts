import type { FastifyInstance, FastifyRequest } from 'fastify';
import { MESSAGE_ROUTES } from '../../operations/dispatch.js';
import { bodyOf } from '../plumbing/body.js';
import type { AppContext } from '../plumbing/context.js';
import { HttpError } from '../plumbing/http-error.js';
import { checkAcceptable, jsonCharset, sendFhir } from '../plumbing/media.js';
import { deliver } from './deliver.js';
import { messageSchema } from './fhir-docs.js';

export function addMessageRoutes(app: FastifyInstance, context: AppContext): void {
  for (const route of MESSAGE_ROUTES) {
    const { path, definition, events } = route;
    app.post(
      path,
      { config: { definition }, schema: messageSchema(route, context.config.sandbox) },
      async (request, reply) => {
        const charset = jsonCharset(request);
        checkAcceptable(request);
        checkSynchronous(request);
        const response = await deliver(
          context,
          reply,
          { format: 'fhir', bytes: bodyOf(request), charset },
          events,
        );
        return response === undefined ? undefined : sendFhir(reply, response);
      },
    );
  }
}

// Reject asynchronous messages: the gateway never calls back, so the sender would not learn that its claim was paid.
function checkSynchronous({ query }: FastifyRequest): void {
  const { async = 'false', 'response-url': responseUrl } = query as Record<string, unknown>;
  if (async === 'false' && responseUrl === undefined) return;
  const message = 'Messages are answered on the same connection only. Remove async and response-url.';
  throw new HttpError(400, 'not-supported', message);
}

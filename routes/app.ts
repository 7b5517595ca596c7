import { type FastifyInstance, fastify } from 'fastify';
import { MAX_BODY_BYTES } from '../src/messages/limits.js';
import { keepBodiesAsBytes } from './body.js';
import type { AppContext } from './context.js';
import { answerSocketError, notFound, sendError } from './errors.js';
import { addHealthRoutes } from './health.js';
import { addMessageRoutes } from './messages.js';
import { addMetadataRoute } from './metadata.js';
import { addOpenApi } from './openapi.js';
import { logRequests, requestIdOf } from './request-log.js';

const REQUEST_TIMEOUT_MS = 30_000;
/** Longer than a load balancer's usual minute, so that it never reuses a connection that we are closing. */
const KEEP_ALIVE_MS = 75_000;

export async function buildApp(context: AppContext): Promise<FastifyInstance> {
  const app = fastify({
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MS,
    keepAliveTimeout: KEEP_ALIVE_MS,
    return503OnClosing: false,
    routerOptions: { ignoreTrailingSlash: true, ignoreDuplicateSlashes: true },
    rewriteUrl: ({ url = '/' }) => url.replace('/%24', '/$'),
    genReqId: requestIdOf,
    frameworkErrors: sendError,
    clientErrorHandler: answerSocketError,
  });
  // Route schemas only describe: Fastify's own validation would coerce and strip what the validator must see.
  app.setValidatorCompiler(() => () => true);
  app.setSerializerCompiler(() => JSON.stringify);
  app.decorateRequest('client');
  app.decorateRequest('summary');
  app.decorateRequest('failure');
  app.setErrorHandler(sendError);
  app.setNotFoundHandler((request) => notFound(app, request));
  keepBodiesAsBytes(app);
  logRequests(app, context.log);

  await addOpenApi(app);
  addMetadataRoute(app, context);
  addHealthRoutes(app, context);
  addMessageRoutes(app, context);
  return app;
}

import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { type Logger, pino } from 'pino';
import { v4 as uuid } from 'uuid';

const REQUEST_ID = /^[\w.:-]{1,64}$/;
const MAX_PENDING_BYTES = 16 * 1024 * 1024;

/** JSON lines on standard output. A reader that stalls loses lines, and never holds up a claim. */
export function createLog(level: string): Logger {
  const destination = pino.destination({ sync: false, maxLength: MAX_PENDING_BYTES });
  destination.on('error', () => {});
  return pino({ level, base: undefined, timestamp: pino.stdTimeFunctions.isoTime }, destination);
}

export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && REQUEST_ID.test(given) ? given : uuid();
}

/** One line a request, also when its sender has gone. It names the route and never the URL, which is the sender's text. */
export function logRequests(app: FastifyInstance, log: Logger): void {
  app.addHook('onRequest', (request, reply, done) => {
    const startedMs = performance.now();
    request.summary = {};
    reply.header('x-request-id', request.id);
    reply.raw.on('close', () => logRequest(log, reply, performance.now() - startedMs));
    done();
  });
}

function logRequest(log: Logger, { request, raw }: FastifyReply, durationMs: number): void {
  const status = raw.writableEnded ? raw.statusCode : undefined;
  const { url: route, config } = request.routeOptions;
  if (config.public && status !== undefined && status < 400) return;
  const { event, iin, pharmacy, result, replayed } = request.summary;
  const line = {
    requestId: request.id,
    client: request.client?.id,
    route,
    event,
    iin,
    pharmacy,
    status,
    result,
    replayed,
    durationMs: Math.round(durationMs * 10) / 10,
    failure: request.failure,
  };
  if (status === undefined) log.warn(line, 'connection closed before the answer');
  else if (status >= 500) log.error(line, 'request');
  else log.info(line, 'request');
}

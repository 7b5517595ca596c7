import type { FastifyInstance } from 'fastify';
import { EVENT_CODES, EVENTS } from '../../src/messages/events.js';
import { writeJson } from '../../src/messages/write/json.js';
import { PACKAGE_VERSION } from '../../src/package-files.js';
import type { AppContext } from '../plumbing/context.js';
import { checkAcceptable, FHIR_JSON, sendFhir } from '../plumbing/media.js';

const OPERATION_PATH = /^\/(?:([A-Z]\w+)\/)?\$([\w-]+)$/;
const READ_PATH = /^\/([A-Z]\w+)\/:id$/;
const MINUTES_A_DAY = 24 * 60;

/** Serves a CapabilityStatement of the routes that are added after this one. */
export function addMetadataRoute(app: FastifyInstance, context: AppContext): void {
  const routes = new Map<string, string | undefined>();
  app.addHook('onRoute', ({ url, config }) => {
    routes.set(url, config?.definition ?? routes.get(url));
  });
  const date = new Date(context.now()).toISOString();
  const schema = { summary: 'The CapabilityStatement', tags: ['Definitions'] };
  app.get('/metadata', { config: { public: true }, schema }, async (request, reply) => {
    checkAcceptable(request);
    return sendFhir(reply, writeJson(capabilityStatement(context, routes, date)));
  });
}

function capabilityStatement(
  { config }: AppContext,
  routes: Map<string, string | undefined>,
  date: string,
): object {
  const operations = [...routes].flatMap(([path, definition]) => {
    const [, type, name] = OPERATION_PATH.exec(path) ?? [];
    return name && definition ? [{ type, operation: { name, definition } }] : [];
  });
  const operationsOf = (type?: string): object[] =>
    operations.filter((one) => one.type === type).map((one) => one.operation);
  const readable = [...routes.keys()].flatMap((path) => READ_PATH.exec(path)?.[1] ?? []);
  const types = new Set([...operations.flatMap(({ type }) => type ?? []), ...readable]);
  const events = EVENT_CODES.map(
    (code) => `${code} (${EVENTS[code].title}; answered by ${EVENTS[code].responseCode})`,
  );
  return {
    resourceType: 'CapabilityStatement',
    status: 'active',
    date,
    kind: 'instance',
    software: { name: 'pcs-gateway', version: PACKAGE_VERSION },
    implementation: {
      description: `A gateway for Canadian pharmacy claims${config.sandbox ? ' (sandbox)' : ''}`,
    },
    fhirVersion: '4.0.1',
    format: ['json', FHIR_JSON],
    rest: [
      {
        mode: 'server',
        resource: [...types].map((type) => ({
          type,
          interaction: readable.includes(type) ? [{ code: 'read' }] : undefined,
          operation: operationsOf(type),
        })),
        operation: operationsOf(),
      },
    ],
    messaging: [
      { reliableCache: config.retentionDays * MINUTES_A_DAY, documentation: `Events: ${events.join(', ')}.` },
    ],
  };
}

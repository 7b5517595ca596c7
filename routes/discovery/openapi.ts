import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { PACKAGE_VERSION } from '../../src/package-files.js';
import type { AppContext } from '../plumbing/context.js';
import { withExamples } from './openapi-examples.js';

const SWAGGER_POLICY =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

/** Serves Swagger UI at `/docs` and its OpenAPI at `/docs/json`, for the routes that are added after this. */
export async function addOpenApi(app: FastifyInstance, { now }: AppContext): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.0.3',
      info: {
        title: 'pcs-gateway',
        version: PACKAGE_VERSION,
        description:
          'Canadian pharmacy claims as FHIR R4 messages. The examples use the demo’s made-up member.',
      },
      components: { securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } } },
      security: [{}, { bearer: [] }],
    },
  });
  await app.register(async (docs) => {
    docs.addHook('onRoute', (route) => {
      route.config = { ...route.config, public: true };
    });
    await docs.register(swaggerUi, {
      routePrefix: '/docs',
      staticCSP: SWAGGER_POLICY,
      transformSpecification: (document) => withExamples(document, now()),
      validatorUrl: false,
      uiConfig: { defaultModelsExpandDepth: -1 },
    });
  });
}

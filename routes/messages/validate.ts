import type { FastifyInstance } from 'fastify';
import { MAX_VALUES } from '../../src/messages/limits.js';
import { openJson } from '../../src/messages/open-message.js';
import { readValidateInput } from '../../src/messages/read/validate-input.js';
import { bodyOf } from '../plumbing/body.js';
import type { AppContext } from '../plumbing/context.js';
import { fhirBody } from '../plumbing/fhir-body.js';
import { checkAcceptable, FHIR_JSON, jsonCharset, sendFhir } from '../plumbing/media.js';

const VALIDATE_OPERATION_URL = 'http://hl7.org/fhir/OperationDefinition/Resource-validate';

const VALIDATE_SCHEMA = {
  summary: 'Check a resource against R4 and its profiles, and change nothing',
  tags: ['Definitions'],
  querystring: {
    type: 'object',
    properties: {
      profile: { type: 'string', description: 'The canonical URL of a further profile to meet' },
    },
  },
  body: {
    description: 'Any resource, bare or as the `resource` of a Parameters',
    content: {
      [FHIR_JSON]: {
        schema: { type: 'object', example: { resourceType: 'Patient', birthDate: '1956-02-30' } },
      },
    },
  },
  response: {
    200: fhirBody('An OperationOutcome. The resource is valid if no issue is an error.'),
    default: fhirBody('An OperationOutcome that says why nothing was checked'),
  },
};

export function addValidateRoute(app: FastifyInstance, { services: { profiles } }: AppContext): void {
  const config = { definition: VALIDATE_OPERATION_URL };
  app.post('/$validate', { config, schema: VALIDATE_SCHEMA }, async (request, reply) => {
    const charset = jsonCharset(request);
    checkAcceptable(request);
    const { json } = openJson(bodyOf(request), charset, MAX_VALUES);
    const { resource, profile } = readValidateInput(profiles, json, request.query as Record<string, unknown>);
    return sendFhir(reply, JSON.stringify(profiles.outcomeOf(resource, profile)));
  });
}

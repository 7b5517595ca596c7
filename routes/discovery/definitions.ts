import type { FastifyInstance } from 'fastify';
import { validateOperation } from '../../operations/validate-operation.js';
import { DEFINITION_TYPES, r4Operations } from '../../src/messages/definitions.js';
import { MAX_VALUES } from '../../src/messages/limits.js';
import { openJson } from '../../src/messages/open-message.js';
import { fhirBody } from '../messages/fhir-docs.js';
import { bodyOf } from '../plumbing/body.js';
import type { AppContext } from '../plumbing/context.js';
import { HttpError } from '../plumbing/http-error.js';
import { checkAcceptable, FHIR_JSON, jsonCharset, sendFhir } from '../plumbing/media.js';

const VALIDATE_OPERATION_URL = 'http://hl7.org/fhir/OperationDefinition/Resource-validate';

const EXAMPLE_IDS = {
  StructureDefinition: 'profile-claim-dispense',
  CodeSystem: 'response-codes',
  ValueSet: 'message-events',
  OperationDefinition: 'reversal',
};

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

/** `$validate`, and the conformance resources that it and the gateway check against. */
export function addDefinitionRoutes(app: FastifyInstance, { services: { profiles } }: AppContext): void {
  const config = { definition: VALIDATE_OPERATION_URL };
  app.post('/$validate', { config, schema: VALIDATE_SCHEMA }, async (request, reply) => {
    const charset = jsonCharset(request);
    checkAcceptable(request);
    const { json } = openJson(bodyOf(request), charset, MAX_VALUES);
    const outcome = validateOperation(profiles, json, request.query as Record<string, unknown>);
    return sendFhir(reply, JSON.stringify(outcome));
  });

  const served = [...profiles.definitions, ...r4Operations()];
  for (const type of DEFINITION_TYPES) {
    const ofType = served.filter(({ resourceType }) => resourceType === type);
    const schema = {
      summary: `Read a ${type}`,
      tags: ['Definitions'],
      params: { type: 'object', properties: { id: { type: 'string', example: EXAMPLE_IDS[type] } } },
      response: { 200: fhirBody(`The ${type}`), 404: fhirBody('An OperationOutcome') },
    };
    app.get(`/${type}/:id`, { config: { public: true }, schema }, async (request, reply) => {
      checkAcceptable(request);
      const { id } = request.params as { id: string };
      // A published definition's id does not always end its URL, and may be missing.
      const found = ofType.find((one) => one.id === id) ?? ofType.find(({ url }) => url.endsWith(`/${id}`));
      if (found) return sendFhir(reply, JSON.stringify(found));
      const remedy = `Use the last part of its canonical URL, such as ${EXAMPLE_IDS[type]}.`;
      throw new HttpError(404, 'not-found', `There is no such ${type}. ${remedy}`);
    });
  }
}

import { describe, expect, test } from 'vitest';
import { start } from '../support/gateway.js';
import { addResource, changed, claim, linkTo, query, resourceOf, reversal } from '../support/messages.js';
import { decisionOf, focusOf, headerOf, issuesOf, parametersOf } from '../support/replies.js';

const SERVICE = { din: '09900010', amounts: { ProfFee: 60 } };
const SUBMIT = 'http://hl7.org/fhir/OperationDefinition/Claim-submit';
const EVENTS = [
  ['01', '51', 'ClaimResponse', () => claim(), []],
  ['02', '52', 'ClaimResponse', () => claim({ event: '02', ...SERVICE }), []],
  ['03', '31', 'ClaimResponse', () => claim({ event: '03', ...SERVICE }), []],
  ['04', '51', 'ClaimResponse', () => claim({ event: '04' }), []],
  ['11', '61', 'Parameters', () => reversal({}), ['/Claim/$reversal']],
  ['30', '80', 'Parameters', () => query('30'), ['/$daily-totals']],
  ['31', '81', 'Parameters', () => query('31'), ['/$adjudication-details', '/$daily-details']],
];
const OWN_ROUTES = EVENTS.flatMap((row) => row[4]);

test.each(EVENTS)(
  'event %s is answered by %s on its routes, and refused on the others',
  async (_, answer, type, build, own) => {
    const gateway = await start();
    for (const path of ['/Claim/$submit', '/$process-message', ...own]) {
      const reply = await gateway.send(build(), { path });
      expect([focusOf(reply).resourceType, headerOf(reply).eventCoding.code]).toEqual([type, answer]);
    }
    for (const path of OWN_ROUTES.filter((route) => !own.includes(route))) {
      expect(issuesOf(await gateway.send(build(), { path }), 422)).toMatchObject([{ fieldCode: '03' }]);
    }
  },
);

describe('an operation invoked by message', () => {
  const invoke = (message, code, more = () => {}) =>
    changed(message, (copy) => {
      resourceOf(copy, 'MessageHeader').eventCoding = { system: 'urn:ietf:rfc:3986', code };
      more(copy);
    });

  test('takes the Claim as its focus, and the response repeats the event', async () => {
    const reply = await (await start()).send(invoke(claim(), SUBMIT));
    expect(decisionOf(reply).payment).toBe(40);
    expect(headerOf(reply).eventCoding).toEqual({ system: 'urn:ietf:rfc:3986', code: SUBMIT });
  });

  test('takes a Parameters that names the Claim, and tells a service from a dispense', async () => {
    const request = invoke(claim({ event: '03', ...SERVICE }), SUBMIT, (message) => {
      const parameter = [{ name: 'resource', valueReference: linkTo(resourceOf(message, 'Claim')) }];
      resourceOf(message, 'MessageHeader').focus = [
        linkTo(addResource(message, { resourceType: 'Parameters', parameter })),
      ];
    });
    expect(decisionOf(await (await start()).send(request))).toMatchObject({ ProfFee: 60, payment: 48 });
  });

  test('goes by the definitions that /metadata lists', async () => {
    const gateway = await start();
    const { operation } = (await gateway.get('/metadata')).json.rest[0];
    const { definition } = operation.find(({ name }) => name === 'daily-totals');
    expect(parametersOf(await gateway.send(invoke(query('30'), definition))).ResponseStatus).toBe('Y');
    const unknown = await gateway.send(
      invoke(query('30'), 'http://hl7.org/fhir/OperationDefinition/Patient-match'),
    );
    expect(issuesOf(unknown, 422)).toMatchObject([{ fieldCode: '03' }]);
  });
});

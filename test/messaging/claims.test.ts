import { describe, expect, test } from 'vitest';
import { start } from '../support/gateway.js';
import {
  ANNE,
  addResource,
  changed,
  claim,
  coded,
  DIN,
  linkTo,
  ownId,
  PCS,
  query,
  resourceOf,
} from '../support/messages.js';
import { decisionOf, focusOf, headerOf, issuesOf, parametersOf } from '../support/replies.js';

const withClaim = (change, options) =>
  changed(claim(options), (message) => change(resourceOf(message, 'Claim'), message));

describe('a claim’s response', () => {
  test('balances, with two decimals, the adjudicator’s offset and the trace number', async () => {
    const gateway = await start();
    const reply = await gateway.send(claim({ trace: '4711', amounts: { DrugCost: 52.5, ProfFee: 10 } }));
    expect(decisionOf(reply)).toMatchObject({
      status: 'A',
      submitted: 62.5,
      eligible: 62.5,
      'Co-Insurance': 12.5,
      benefit: 50,
      PatientPays: 12.5,
      payment: 50,
    });
    expect(reply.text).toContain('{"value":12.50,"currency":"CAD"}');
    expect(reply.text).not.toMatch(/"value":\d+(\.\d)?,"currency"/);
    expect(focusOf(reply)).toMatchObject({
      created: '2026-03-02T10:15:00-05:00',
      disposition: 'accepted',
      request: { identifier: { value: '4711' } },
    });
    expect(decisionOf(reply).reference).toMatch(/^\d{1,9}$/);
  });

  test('has ids of its own, echoes the header, and resolves every reference', async () => {
    const request = claim();
    const reply = await (await start()).send(request);
    const header = resourceOf(request, 'MessageHeader');
    expect(headerOf(reply)).toMatchObject({
      response: { identifier: header.id, code: 'ok' },
      destination: [{ endpoint: header.source.endpoint, target: { identifier: { value: 'TS' } } }],
    });
    expect(headerOf(reply).response.details).toBeUndefined();
    expect(reply.json.identifier.value).not.toBe(request.identifier.value);
    const references = [...reply.text.matchAll(/"reference":"([^"]+)"/g)].map((match) => match[1]);
    expect(reply.json.entry.map((entry) => entry.fullUrl)).toEqual(expect.arrayContaining(references));
  });

  test('stays valid when the request’s endpoints are malformed in the way that is tolerated', async () => {
    const request = withClaim((_, message) => {
      const { source, destination } = resourceOf(message, 'MessageHeader');
      source.endpoint = 'urn:oid:https://pharmacy.example/fhir';
      destination[0].endpoint = 'urn:oid:payer';
    });
    expect(headerOf(await (await start()).send(request))).toMatchObject({
      destination: [{ endpoint: 'https://pharmacy.example/fhir' }],
      source: { endpoint: 'urn:pcs-gateway:iin:999001' },
    });
  });

  test('echoes the Bundle’s identifier when the host asks for the 2026 reading', async () => {
    const request = claim();
    const reply = await (await start({ config: { echo: 'bundle-identifier' } })).send(request);
    expect(`urn:uuid:${headerOf(reply).response.identifier}`).toBe(request.identifier.value);
  });

  test('holds a copy that the next payer takes as it is, even when the cardholder was paid', async () => {
    const gateway = await start();
    const first = await gateway.send(claim({ event: '04' }));
    expect(decisionOf(first)).toMatchObject({ status: 'D', payment: 40 });
    const prior = first.json.entry.find(({ resource }) =>
      resource.meta?.profile[0].endsWith('claim-response-prior'),
    );
    const second = changed(claim({ previouslyPaid: 0, pharmacy: 'ON20002' }), (message) => {
      message.entry[message.entry.findIndex(({ resource }) => resource.resourceType === 'ClaimResponse')] =
        prior;
      resourceOf(message, 'Claim').insurance[0].claimResponse.reference = prior.fullUrl;
    });
    expect(decisionOf(await gateway.send(second))).toMatchObject({
      PreviouslyPaid: 40,
      payment: 10,
      PatientPays: 0,
    });
  });

  test.each([
    ['Accept-Language', claim({ din: '09900005' }), { 'accept-language': 'de, fr-CA;q=0.9, en;q=0.5' }],
    [
      'the Claim’s language',
      withClaim((focus) => Object.assign(focus, { language: 'fr-CA' }), { din: '09900005' }),
      {},
    ],
  ])('is in French when %s asks', async (_, request, headers) => {
    const gateway = await start();
    const english = decisionOf(await gateway.send(claim({ din: '09900005' })));
    const reply = await gateway.send(request, { headers });
    expect(focusOf(reply).language).toBe('fr');
    expect(decisionOf(reply).codes).toEqual(['D1']);
    expect(decisionOf(reply).notes).not.toEqual(english.notes);
  });

  test('to a predetermination has the price, and nothing changes', async () => {
    const gateway = await start({ plan: { deductible: { amount: 30, period: 'year', per: 'person' } } });
    expect(decisionOf(await gateway.send(claim({ use: 'predetermination' })))).toMatchObject({
      Deductible: 30,
      benefit: 20,
    });
    expect(parametersOf(await gateway.send(query('30'))).DailyTotalsByDate).toEqual([]);
    expect(decisionOf(await gateway.send(claim()))).toMatchObject({ status: 'A', Deductible: 30 });
  });
});

describe('reading a claim', () => {
  test.each([
    ['a DIN without its leading zero', claim({ din: '9900001' })],
    [
      'a pharmacy named only by an identifier',
      withClaim((focus) => Object.assign(focus, { provider: { identifier: ownId('pharmacy', 'ON10001') } })),
    ],
    [
      'a pharmacy named only by the Claim',
      withClaim((_, message) => delete resourceOf(message, 'MessageHeader').responsible),
    ],
    [
      'a trace number in the vendor’s system',
      withClaim((focus) => Object.assign(focus.identifier[0], { system: 'https://vendor.example/TRACE' })),
    ],
    ['the only dispense, which nothing points at', withClaim((focus) => delete focus.supportingInfo)],
    ['an item without details', withClaim((focus) => delete focus.item[0].detail)],
    ['the quantity on the dispense alone', withClaim((focus) => delete focus.item[0].quantity)],
    ['no payee', withClaim((focus) => delete focus.payee)],
    [
      'the client ID as subscriberId',
      withClaim((_, message) =>
        Object.assign(resourceOf(message, 'Coverage'), {
          subscriber: undefined,
          subscriberId: ANNE.clientId,
        }),
      ),
    ],
    [
      'the IIN as the destination’s target',
      withClaim((_, message) => {
        const [destination] = resourceOf(message, 'MessageHeader').destination;
        Object.assign(destination, { target: destination.receiver, receiver: undefined });
      }),
    ],
    [
      'the event system in another letter case',
      withClaim((_, message) =>
        Object.assign(resourceOf(message, 'MessageHeader').eventCoding, { system: `${PCS}message-events` }),
      ),
    ],
    [
      'a later minor version',
      withClaim((_, message) =>
        Object.assign(resourceOf(message, 'MessageHeader').meta.tag[0], { code: '1.3' }),
      ),
    ],
  ])('takes %s', async (_, request) => {
    expect(decisionOf(await (await start()).send(request))).toMatchObject({ status: 'A', payment: 40 });
  });

  test('takes the service date as the pharmacy wrote it, not as another zone sees it', async () => {
    const gateway = await start({ members: [{ ...ANNE, end: '2026-03-01' }] });
    const request = withClaim((focus, message) => {
      delete focus.item[0].servicedDate;
      resourceOf(message, 'MedicationDispense').whenHandedOver = '2026-03-01T23:30:00-08:00';
    });
    expect(decisionOf(await gateway.send(request)).status).toBe('A');
  });

  test.each([
    [0.5, 1],
    [30.5, 61],
    [0.25, 0.5],
    [1.75, 3.5],
    [1.0025, 2.01],
  ])('prices a quantity of %s exactly', async (quantity, DrugCost) => {
    const request = claim({ din: '09900002', quantity, amounts: { DrugCost: 100 } });
    expect(decisionOf(await (await start()).send(request))).toMatchObject({ DrugCost });
  });

  test.each([
    [{ DrugCost: 9999.99 }, 7999.99],
    [{ DrugCost: 10000, ProfFee: 1000 }, 8800],
    [{ DrugCost: 2_500_000.05 }, 2_000_000.04],
  ])('has no ceiling at 9,999.99: %o', async (amounts, payment) => {
    expect(decisionOf(await (await start()).send(claim({ amounts })))).toMatchObject({ ...amounts, payment });
  });

  test('sees a fraction of a cent that a binary float would round away', async () => {
    const text = JSON.stringify(claim({ amounts: { DrugCost: 44.1 } }));
    const gateway = await start();
    const issues = issuesOf(await gateway.send(text.replaceAll('44.1,', '44.10000000000000001,')), 422);
    expect(issues).toContainEqual(expect.objectContaining({ fieldCode: '66' }));
    expect(decisionOf(await gateway.send(text.replaceAll('44.1,', '4.410e1,'))).DrugCost).toBe(44.1);
  });

  test('follows the host’s FHIRPath and identifier systems in place of its own', async () => {
    const gateway = await start({
      adjudicator: {
        fields: {
          clientId: "%focus.patient.resolve().identifier.where(system = 'https://payer.example/card').value",
        },
        systems: { pharmacy: 'https://payer.example/provider' },
      },
    });
    const request = withClaim((_, message) => {
      resourceOf(message, 'Patient').identifier = [
        { system: 'https://payer.example/card', value: ANNE.clientId },
      ];
      resourceOf(message, 'Coverage').subscriber.identifier.value = 'not this one';
    });
    const text = JSON.stringify(request).replaceAll(
      'urn:pcs-gateway:pharmacy',
      'https://payer.example/provider',
    );
    expect(decisionOf(await gateway.send(text)).status).toBe('A');
    expect(gateway.logs.at(-1).pharmacy).toBe('ON10001');
    expect(issuesOf(await gateway.send(claim()), 422)).toContainEqual(
      expect.objectContaining({ fieldCode: '32' }),
    );
  });
});

describe('a claim that cannot be read', () => {
  const header = (message) => resourceOf(message, 'MessageHeader');
  const item = 'Bundle.entry[1].resource.item[0]';

  test.each([
    ['an unknown IIN', claim({ iin: '123456' }), { fieldCode: '01' }],
    [
      'another major version',
      withClaim((_, message) => Object.assign(header(message).meta.tag[0], { code: '2.0' })),
      { fieldCode: '02' },
    ],
    ['an unknown event', claim({ event: '77' }), { fieldCode: '03' }],
    [
      'a response',
      withClaim((_, message) =>
        Object.assign(header(message), { response: { identifier: 'a', code: 'ok' } }),
      ),
      { fieldCode: '03' },
    ],
    [
      'no focus',
      withClaim((_, message) => delete header(message).focus),
      { path: 'Bundle.entry[0].resource.focus' },
    ],
    ['the wrong focus', query('01'), { path: 'Bundle.entry[0].resource.focus' }],
    [
      'two pharmacies',
      withClaim((_, message) => Object.assign(header(message).responsible.identifier, { value: 'ON20002' })),
      { fieldCode: '21' },
    ],
    ['no trace number', withClaim((focus) => focus.identifier.shift()), { fieldCode: '23' }],
    [
      'no client ID',
      withClaim((_, message) => delete resourceOf(message, 'Coverage').subscriber),
      { fieldCode: '32' },
    ],
    ['half a birth date', claim({ member: { ...ANNE, birthDate: '1956-03' } }), { fieldCode: '34' }],
    [
      'a negative amount',
      claim({ amounts: { DrugCost: 40, ProfFee: -1 } }),
      { fieldCode: '68', path: `${item}.detail[1].net.value` },
    ],
    [
      'US dollars',
      withClaim((focus) => Object.assign(focus.item[0].detail[0].net, { currency: 'USD' })),
      { path: `${item}.detail[0].net.currency` },
    ],
    [
      'an unknown part of the price',
      claim({ amounts: { DrugCost: 40, Tax: 2 } }),
      { path: `${item}.detail[1].productOrService` },
    ],
    [
      'a net that is not the sum',
      withClaim((focus) => Object.assign(focus.item[0].net, { value: 49.99 })),
      { path: `${item}.net.value` },
    ],
    [
      'two items',
      withClaim((focus) => focus.item.push({ ...focus.item[0], sequence: 2 })),
      { path: 'Bundle.entry[1].resource.item' },
    ],
    ['eleven interventions', claim({ interventions: Array(11).fill('UA') }), { fieldCode: '65' }],
    ['a quantity of zero', claim({ quantity: 0 }), { fieldCode: '58' }],
    ['half a day’s supply', claim({ days: 0.5 }), { fieldCode: '59' }],
    [
      'event 04 that pays the pharmacy',
      claim({ event: '04', payee: 'provider' }),
      { path: 'Bundle.entry[1].resource.payee' },
    ],
    [
      'two dispenses and no pointer',
      withClaim((focus, message) => {
        delete focus.supportingInfo;
        addResource(message, { ...resourceOf(message, 'MedicationDispense') });
      }),
      { path: 'Bundle.entry[1].resource.supportingInfo' },
    ],
    [
      'an earlier payer’s response that is not there',
      withClaim(
        (focus) => Object.assign(focus.insurance[0], { claimResponse: linkTo({ id: crypto.randomUUID() }) }),
        { previouslyPaid: 5 },
      ),
      { fieldCode: '75' },
    ],
  ])('is 422 for %s, and changes nothing', async (_, request, issue) => {
    const gateway = await start();
    expect(issuesOf(await gateway.send(request), 422)).toContainEqual(expect.objectContaining(issue));
    expect(decisionOf(await gateway.send({ ...claim(), identifier: request.identifier })).status).toBe('A');
  });

  test('is told of a total in US dollars beside a faulty part', async () => {
    const amounts = { DrugCost: 40, ProfFee: -1 };
    const request = withClaim((focus) => Object.assign(focus.total, { currency: 'USD' }), { amounts });
    expect(issuesOf(await (await start()).send(request), 422).map((issue) => issue.path)).toEqual([
      `${item}.detail[1].net.value`,
      'Bundle.entry[1].resource.total.currency',
    ]);
  });

  test('is told all its faults at once', async () => {
    const request = withClaim((focus, message) => {
      focus.identifier.shift();
      focus.item[0].productOrService = coded(DIN, 'x'.repeat(65));
      delete resourceOf(message, 'Patient').birthDate;
    });
    const codes = issuesOf(await (await start()).send(request), 422).map((issue) => issue.fieldCode);
    expect(codes).toEqual(expect.arrayContaining(['23', '34', '56']));
  });
});

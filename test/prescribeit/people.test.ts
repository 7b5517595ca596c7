import { expect, test } from 'vitest';
import { start } from '../support/gateway.js';
import { ANNE, coded, HL7, ownId, resourceOf } from '../support/messages.js';
import { decisionOf } from '../support/replies.js';
import { ADDED, claimWith, expectPaid, expectRefusedAt, modelOf, PRESCRIPTION } from './extras.js';

const SHARED = 'http://sharedhealth.exchange/fhir/';
const typed = (code, system, value) => ({ type: coded(`${HL7}v2-0203`, code), system, value });
const LICENCE = typed('LN', 'urn:oid:2.16.840.1.113883.4.347', '55501');
const REGISTRY = typed('PRN', `${SHARED}NamingSystem/registry-id-practitioner`, '190000001');
const STRICT = { config: { validation: 'strict' } };

const practitioner = (more) => ({ resourceType: 'Practitioner', identifier: [REGISTRY, LICENCE], ...more });
const prescribedBy = (person) =>
  claimWith(({ prescription, add }) => Object.assign(prescription, { requester: add(person) }));
const authenticated = (...extension) =>
  prescribedBy(
    practitioner({ extension: [{ url: `${SHARED}StructureDefinition/ext-practitioner-auth`, extension }] }),
  );
const method = (valueCode) => ({ url: 'method', valueCode });
const value = (valueString) => ({ url: 'value', valueString });

test('the licence is told from the registry id, of a Practitioner or of a role', async () => {
  const request = claimWith(({ prescription, dispense, add }) => {
    prescription.requester = add(practitioner());
    const pharmacist = add(
      practitioner({
        identifier: [REGISTRY],
        qualification: [{ identifier: [{ ...LICENCE, value: '777' }], code: { text: 'RPh' } }],
      }),
    );
    dispense.performer[0].actor = add({ resourceType: 'PractitionerRole', practitioner: pharmacist });
  });
  await expectPaid(request);
  expect(modelOf(request)).toMatchObject({
    prescriber: { licence: { value: '55501', type: 'LN' }, registryId: { value: '190000001' } },
    pharmacist: { licence: { value: '777' } },
  });
  await expectPaid(prescribedBy({ resourceType: 'PractitionerRole', practitioner: { identifier: LICENCE } }));
  await expectRefusedAt(
    prescribedBy(practitioner({ identifier: [LICENCE, { ...LICENCE, value: '2' }] })),
    ADDED,
  );
});

test.each([
  ['a role with only a title', { resourceType: 'PractitionerRole', code: [{ text: 'Receptionist' }] }],
  ['someone with only a registry id', practitioner({ identifier: [REGISTRY] })],
  [
    'someone with only an employee number',
    practitioner({ identifier: [typed('EN', 'https://clinic.example/staff', '4')] }),
  ],
  [
    'a declared non-clinician',
    practitioner({ meta: { profile: [`${SHARED}StructureDefinition/profile-practitioner-nonclinician`] } }),
  ],
  ['an organization', { resourceType: 'Organization', identifier: [LICENCE] }],
])('%s cannot prescribe', (_, person) => expectRefusedAt(prescribedBy(person), `${PRESCRIPTION}.requester`));

test('the authentication extension has a method and a value, which for a phone is ten digits', async () => {
  await expectPaid(authenticated(method('sms'), value('4165550100')));
  await expectPaid(authenticated(method('token'), value('dr-example')));
  await expectRefusedAt(authenticated(method('sms'), value('416-555-0100')), `${ADDED}.extension[0]`);
  await expectRefusedAt(authenticated(value('dr-example')), `${ADDED}.extension[0].extension`);
});

test('payor name, plan holder, group, and an identifier’s type and assigner are kept', async () => {
  const card = {
    ...typed('MB', 'urn:pcs-gateway:client-id', ANNE.clientId),
    assigner: { display: 'Example Benefits' },
  };
  const request = claimWith(({ coverage }) => {
    coverage.payor[0].display = 'Example Benefits';
    Object.assign(coverage, {
      subscriber: { identifier: card },
      policyHolder: { identifier: ownId('holder', 'H-9') },
    });
  });
  await expectPaid(request);
  expect(modelOf(request).member).toMatchObject({
    payorName: 'Example Benefits',
    planHolder: 'H-9',
    group: 'G1',
  });
  const { json } = await (await start()).send(request);
  expect(resourceOf(json, 'Coverage').subscriber.identifier).toEqual(card);
});

test.each(['system', 'value'])('under strict validation a business identifier needs its %s', async (key) => {
  const request = claimWith(({ coverage }) =>
    Object.assign(coverage, { identifier: [{ ...ownId('policy', '1'), [key]: undefined }] }),
  );
  await expectRefusedAt(request, `Bundle.entry[3].resource.identifier[0].${key}`, STRICT);
  expect(decisionOf(await (await start()).send(request)).status).toBe('A');
});

test('a member is found under either scheme, and never under the other one’s value', async () => {
  const members = `client_id,first_name,last_name,birth_date,plan,carrier,group,health_number
100200300,Anne,Tremblay,1956-03-23,test,11,G1,9876543210`;
  const gateway = await start({ files: { 'members.csv': members } });
  const codesFor = async (identifier) => {
    const request = claimWith(({ coverage }) => Object.assign(coverage, { subscriber: { identifier } }), {
      use: 'predetermination',
    });
    return decisionOf(await gateway.send(request)).codes;
  };
  const health = (number) => ({
    system: 'https://fhir.infoway-inforoute.ca/NamingSystem/ca-on-patient-hcn',
    value: number,
  });
  expect(await codesFor(health('9876-543-210'))).toEqual([]);
  expect(await codesFor(ownId('client-id', '100 200 300'))).toEqual([]);
  expect(await codesFor(health('100200300'))).toEqual(['C8']);
  expect(await codesFor(ownId('client-id', '9876543210'))).toEqual(['C8']);
});

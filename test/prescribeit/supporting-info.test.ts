import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { start } from '../support/gateway.js';
import { coded, HL7, linkTo } from '../support/messages.js';
import { decisionOf } from '../support/replies.js';
import { issuesIn } from '../support/valid.js';
import { ADDED, CLAIM, claimWith, expectPaid, expectRefusedAt, PRESCRIPTION, ucum } from './extras.js';

const HEIGHT = '8302-2';
const WEIGHT = '29463-7';
const measured = (code, valueQuantity, more = {}) =>
  claimWith(({ support, patient }) =>
    support({
      resourceType: 'Observation',
      status: 'final',
      category: [coded(`${HL7}observation-category`, 'vital-signs')],
      code: coded('http://loinc.org', code),
      subject: linkTo(patient),
      effectiveDateTime: '2026-03-01',
      valueQuantity: valueQuantity && { ...valueQuantity, unit: valueQuantity.code },
      ...more,
    }),
  );

test('height is in cm and weight in kg, each with a date', async () => {
  await expectPaid(measured(HEIGHT, ucum(170, 'cm')));
  await expectPaid(measured(WEIGHT, ucum(61.5, 'kg')));
  await expectRefusedAt(measured(HEIGHT, ucum(67, '[in_i]')), `${ADDED}.valueQuantity.code`);
  await expectRefusedAt(measured(WEIGHT, ucum(61, 'cm')), `${ADDED}.valueQuantity.code`);
  await expectRefusedAt(measured(WEIGHT, undefined), `${ADDED}.value`);
  await expectRefusedAt(
    measured(HEIGHT, ucum(170, 'cm'), { effectiveDateTime: undefined }),
    `${ADDED}.effective`,
  );
});

test('a weight with DSTU2’s category, as PrescribeIT sends it, does not hold up a claim', async () => {
  const category = [coded('http://hl7.org/fhir/observation-category', 'vital-signs')];
  const reply = await (await start()).send(measured(WEIGHT, ucum(61, 'kg'), { category }));
  expect(decisionOf(reply).status).toBe('A');
  expect(reply.text).not.toContain('OperationOutcome');
});

const NOTE = Buffer.from('A made-up note');
const INLINE = {
  contentType: 'text/plain',
  size: NOTE.length,
  data: NOTE.toString('base64'),
  hash: createHash('sha1').update(NOTE).digest('base64'),
};
const linked = (size, url = 'https://clinic.example/Binary/1') => ({
  contentType: 'application/pdf',
  size,
  url,
});
const attached = (...list) =>
  claimWith(({ inform }) => list.map((valueAttachment) => inform({ valueAttachment })));
const attachment = (index) => `${CLAIM}.supportingInfo[${index}].valueAttachment`;

test('an attachment states its type and size, which with its hash must be those of its data', async () => {
  await expectPaid(attached(INLINE));
  await expectRefusedAt(attached({ ...linked(1), contentType: undefined }), `${attachment(1)}.contentType`);
  await expectRefusedAt(attached(linked(undefined)), `${attachment(1)}.size`);
  await expectRefusedAt(attached({ ...INLINE, size: 1 }), `${attachment(1)}.size`);
  await expectRefusedAt(attached({ ...INLINE, hash: INLINE.data }), `${attachment(1)}.hash`);
});

test('attachments declare at most 50 MB in all, in documents too', async () => {
  await expectPaid(attached(linked(30_000_000), linked(20_000_000)));
  const tooMuch = attached(linked(30_000_000), linked(20_000_001), linked(2_000_000_000));
  await expectRefusedAt(tooMuch, `${attachment(2)}.size`);
  expect(issuesIn(tooMuch)).toMatchObject([{ invariant: 'pcs-clm-5' }]);
  const documented = (size) =>
    claimWith(({ inform, support }) => {
      inform({ valueAttachment: linked(30_000_000) });
      support({
        resourceType: 'DocumentReference',
        status: 'current',
        content: [{ attachment: linked(size) }],
      });
    });
  await expectPaid(documented(5));
  for (const size of [undefined, 30_000_000])
    await expectRefusedAt(documented(size), `${ADDED}.content[0].attachment.size`);
});

test('an attachment’s URL is never fetched', async () => {
  let connections = 0;
  const server = createServer((_, response) => response.end()).on('connection', () => connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  await expectPaid(attached(linked(5, `http://127.0.0.1:${server.address().port}/Binary/1`)));
  expect(connections).toBe(0);
});

const TELUS = 'http://telus.com/fhir/patientChart/StructureDefinition/profile-';
const MEDICATION = { medicationCodeableConcept: { text: 'A cream' } };

/** A stand-in under the URL of a TELUS profile, whose only rule is a note. */
const chartSetup = (type, id) => ({
  config: { profiles: ['chart.json'] },
  files: {
    'chart.json': JSON.stringify({
      resourceType: 'StructureDefinition',
      url: TELUS + id,
      type,
      baseDefinition: `http://hl7.org/fhir/StructureDefinition/${type}`,
      derivation: 'constraint',
      differential: { element: [{ id: `${type}.note`, path: `${type}.note`, min: 1 }] },
    }),
  },
});

test.each([
  ['MedicationRequest', 'medication-order', { intent: 'order', ...MEDICATION }],
  ['MedicationStatement', 'medication-statement', MEDICATION],
  ['ServiceRequest', 'service-request', { intent: 'order' }],
])(
  'a %s rides along, and meets its chart profile once the host loads that',
  async (resourceType, id, elements) => {
    const riding = (note) =>
      claimWith(({ support, patient }) =>
        support({ resourceType, status: 'active', subject: linkTo(patient), note, ...elements }),
      );
    await expectPaid(riding(undefined));
    await expectPaid(riding([{ text: 'From the chart' }]), chartSetup(resourceType, id));
    await expectRefusedAt(riding(undefined), `${ADDED}.note`, chartSetup(resourceType, id));
  },
);

test('the claim’s own prescription meets a loaded chart profile only if it claims to', async () => {
  const request = claimWith(({ prescription }) =>
    Object.assign(prescription, { meta: { profile: [`${TELUS}medication-order`] } }),
  );
  await expectPaid(request);
  await expectRefusedAt(request, `${PRESCRIPTION}.note`, chartSetup('MedicationRequest', 'medication-order'));
});

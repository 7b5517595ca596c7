import { expect, test } from 'vitest';
import { start } from '../support/gateway.js';
import { claim, coded, DIN, HL7, linkTo } from '../support/messages.js';
import { decisionOf } from '../support/replies.js';
import { issuesIn } from '../support/valid.js';
import { ADDED, claimWith, expectPaid, expectRefusedAt } from './extras.js';

/** A claim for a drug that interacts with statins. `more` gives elements of the issue, from the claim's parts. */
const withIssue = (more = (_parts) => ({})) =>
  claimWith(
    (parts) => {
      const issue = {
        resourceType: 'DetectedIssue',
        status: 'final',
        code: coded(`${HL7}v3-ActCode`, 'DRG'),
        patient: linkTo(parts.patient),
        implicated: [linkTo(parts.prescription)],
        detail: 'x'.repeat(1000),
        mitigation: [{ action: { text: 'Statin paused for the course' } }],
      };
      parts.support(issue);
      Object.assign(issue, more(parts));
    },
    { din: '09900006' },
  );

const otherPrescription = ({ add, patient }, medicationCodeableConcept) =>
  add({
    resourceType: 'MedicationRequest',
    status: 'active',
    intent: 'order',
    subject: linkTo(patient),
    medicationCodeableConcept,
  });

test('a whole detected issue passes', () => expectPaid(withIssue()));

test.each([
  ['no id', () => ({ id: undefined }), 'id'],
  ['no patient', () => ({ patient: undefined }), 'patient'],
  ['another patient', ({ add }) => ({ patient: add({ resourceType: 'Patient' }) }), 'patient'],
  ['nothing implicated', () => ({ implicated: undefined }), 'implicated'],
  ['no prescription implicated', ({ coverage }) => ({ implicated: [linkTo(coverage)] }), 'implicated'],
  ['too long a detail', () => ({ detail: 'x'.repeat(1001) }), 'detail'],
  [
    'a mitigation without text',
    () => ({ mitigation: [{ action: coded(`${HL7}v3-ActCode`, '1') }] }),
    'mitigation[0].action.text',
  ],
])('a detected issue with %s is refused', (_, more, place) =>
  expectRefusedAt(withIssue(more), `${ADDED}.${place}`),
);

test('validation also knows that a prescription must be implicated', () => {
  const request = withIssue(({ coverage }) => ({ implicated: [linkTo(coverage)] }));
  expect(issuesIn(request)).toMatchObject([{ invariant: 'pcs-dur-1', location: ADDED }]);
});

test.each([
  ['mitigated', 'A', () => ({})],
  [
    'implicating by identifier',
    'A',
    ({ prescription }) => ({ implicated: [{ identifier: prescription.identifier[0] }] }),
  ],
  [
    'naming the statin',
    'A',
    (parts) => ({
      implicated: [linkTo(parts.prescription), otherPrescription(parts, coded(DIN, '9900003'))],
    }),
  ],
  [
    'naming another drug',
    'R',
    (parts) => ({
      implicated: [linkTo(parts.prescription), otherPrescription(parts, coded(DIN, '09900001'))],
    }),
  ],
  [
    'about some other prescription',
    'R',
    (parts) => ({ implicated: [otherPrescription(parts, { text: 'A cream' })] }),
  ],
  ['not mitigated', 'R', () => ({ mitigation: undefined })],
  ['entered in error', 'R', () => ({ status: 'entered-in-error' })],
  ['about a dose', 'R', () => ({ code: coded(`${HL7}v3-ActCode`, 'DOSE') })],
])('a high interaction with an issue %s gets status %s, and the alert stays', async (_, status, more) => {
  const gateway = await start();
  await gateway.send(claim({ din: '09900003' }));
  expect(decisionOf(await gateway.send(withIssue(more)))).toMatchObject({ status, alerts: ['ME'] });
});

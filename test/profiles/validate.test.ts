import { join } from 'node:path';
import { create } from 'tar';
import { expect, test } from 'vitest';
import { validate } from '../../index.js';
import { run } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { start } from '../support/gateway.js';
import { changed, claim, resourceOf } from '../support/messages.js';
import { decisionOf, issuesOf } from '../support/replies.js';

const PATIENT_PROFILE = 'http://pharmacyeclaims.ca/FHIR/v1.0/StructureDefinition/profile-patient';
const PATIENT = { resourceType: 'Patient', name: [{ family: 'Tremblay', given: ['Anne'] }] };
/** A host's own patient profile, which needs a gender. */
const HOSTS = JSON.stringify({
  resourceType: 'StructureDefinition',
  url: PATIENT_PROFILE,
  name: 'HostsPatient',
  status: 'draft',
  kind: 'resource',
  abstract: false,
  type: 'Patient',
  baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Patient',
  derivation: 'constraint',
  differential: { element: [{ id: 'Patient.gender', path: 'Patient.gender', min: 1 }] },
});

const errorsOf = ({ issue }) =>
  issue.filter(({ severity }) => severity === 'error').map(({ details }) => details.text);
const noBirthDate = changed(claim(), (copy) => delete resourceOf(copy, 'Patient').birthDate);
const wrapped = (resource, ...more) => ({
  resourceType: 'Parameters',
  parameter: [{ name: 'resource', resource }, ...more],
});

test('the library, $validate and the command give the same outcome', async () => {
  const gateway = await start();
  const claiming = { ...PATIENT, meta: { profile: [PATIENT_PROFILE] } };
  for (const [resource, errors] of [
    [claim(), 0],
    [PATIENT, 0],
    [noBirthDate, 1],
    [claiming, 1],
    [{ ...PATIENT, gender: 'F' }, 1],
  ]) {
    const outcome = validate(resource);
    expect(errorsOf(outcome)).toHaveLength(errors);
    expect(validate(JSON.stringify(resource))).toEqual(outcome);
    for (const body of [resource, wrapped(resource)]) {
      expect(await gateway.send(body, { path: '/$validate' })).toMatchObject({ status: 200, json: outcome });
    }
    const { code, stdout } = await run(['validate', '--json', '-'], { input: JSON.stringify(resource) });
    expect([code, JSON.parse(stdout)]).toEqual([errors, outcome]);
  }
});

test('a named profile is applied, and an unknown one is never taken as met', async () => {
  const gateway = await start();
  const missing = [expect.stringContaining('Patient.birthDate')];
  expect(errorsOf(validate(PATIENT, { profile: PATIENT_PROFILE }))).toEqual(missing);
  const inQuery = await gateway.send(PATIENT, { path: `/$validate?profile=${PATIENT_PROFILE}` });
  const inBody = await gateway.send(wrapped(PATIENT, { name: 'profile', valueUri: PATIENT_PROFILE }), {
    path: '/$validate',
  });
  expect([errorsOf(inQuery.json), errorsOf(inBody.json)]).toEqual([missing, missing]);
  expect(() => validate(PATIENT, { profile: 'urn:x' })).toThrow(/not known/);
  expect(issuesOf(await gateway.send(PATIENT, { path: '/$validate?profile=urn:x' }), 400)[0].text).toMatch(
    /not known/,
  );
});

test('what is not a resource is an error, never an exception', async () => {
  const gateway = await start();
  for (const text of ['null', '[]', '{"resourceType":"Nothing"}', JSON.stringify(wrapped(undefined))]) {
    expect(errorsOf(validate(text))).toHaveLength(1);
    expect(errorsOf((await gateway.send(text, { path: '/$validate' })).json)).toHaveLength(1);
  }
  expect(errorsOf(validate(Buffer.from('{')))).toEqual([expect.stringContaining('not JSON')]);
  expect(issuesOf(await gateway.send('{', { path: '/$validate' }), 400)[0].text).toMatch(/not JSON/);
});

test.each(['package/patient.json', 'package', 'pcs.tgz'])(
  'profiles: [%s] replaces ours by canonical URL',
  async (name) => {
    const folder = scratchFolder({ 'package/patient.json': HOSTS });
    await create({ gzip: true, cwd: folder, file: join(folder, 'pcs.tgz') }, ['package']);
    const load = [join(folder, name)];
    const gateway = await start({ config: { profiles: load } });
    expect(issuesOf(await gateway.send(claim()), 422)).toMatchObject([
      { path: 'Bundle.entry[2].resource.gender' },
    ]);
    const gendered = changed(claim(), (copy) =>
      Object.assign(resourceOf(copy, 'Patient'), { gender: 'female' }),
    );
    expect(decisionOf(await gateway.send(gendered)).payment).toBe(40);
    expect((await gateway.get('/StructureDefinition/profile-patient')).json.name).toBe('HostsPatient');
    expect(errorsOf(validate(noBirthDate, { load }))).toEqual([expect.stringContaining('Patient.gender')]);
  },
);

test('a package that cannot be loaded stops the start, by name', async () => {
  const files = { 'broken.json': '{', 'empty.json': '{}' };
  const starting = start({ config: { profiles: ['missing.tgz', 'broken.json', 'empty.json'] }, files });
  await expect(starting).rejects.toThrow(
    /missing\.tgz cannot be read.*\n.*broken\.json is not JSON.*\n.*empty\.json holds no/,
  );
});

test('a limit written as text is refused, not passed over', async () => {
  const files = { 'patient.json': HOSTS.replace('"min":1', '"min":"1"') };
  await expect(start({ config: { profiles: ['patient.json'] }, files })).rejects.toThrow(
    /profile-patient is not a number/,
  );
});

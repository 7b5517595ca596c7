import { describe, expect, test } from 'vitest';
import { Validator } from '../../src/validator/validator.js';
import {
  against,
  BASE,
  bundle,
  errorsOf,
  issuesOf,
  observation,
  parsed,
  patient,
  profile,
  R4,
  rule,
  UCUM,
  urn,
  warningsOf,
} from './support.js';

const named = profile('named', 'Patient', { name: { min: 1 } });
const NAME = { name: [{ family: 'Roy' }] };

describe('rules on elements', () => {
  const kilograms = (value, code = 'kg') => ({ value, system: UCUM, code });
  const limit = (name, value) => ({ extension: [{ url: R4 + name, ...value }] });
  const coding = (code) => ({ system: BASE, code });

  test.each([
    ['subject', { min: 1 }, { subject: { display: 'a' } }, {}, 'required'],
    ['note', { max: '1' }, { note: [{ text: 'a' }] }, { note: [{ text: 'a' }, { text: 'b' }] }, 'too-many'],
    ['issued', { max: '0' }, {}, { issued: '2024-01-01T00:00:00Z' }, 'too-many'],
    ['method.text', { min: 1 }, {}, { method: { coding: [coding('a')] } }, 'required'],
    ['status', { fixedCode: 'final' }, {}, { status: 'amended' }, 'value'],
    [
      'code',
      { fixedCodeableConcept: { text: 'x' } },
      {},
      { code: { text: 'x', coding: [coding('a')] } },
      'value',
    ],
    [
      'code',
      { patternCodeableConcept: { coding: [coding('a')] } },
      { code: { coding: [coding('b'), { ...coding('a'), display: 'A' }] } },
      {},
      'value',
    ],
    ['value[x]', { type: [{ code: 'string' }] }, { valueString: 'a' }, { valueInteger: 1 }, 'type'],
    ['valueQuantity.unit', { min: 1 }, { valueString: 'a' }, { valueQuantity: { value: 1 } }, 'required'],
    ['value[x]', { minValueInteger: 1 }, { valueInteger: 1 }, { valueInteger: 0 }, 'value'],
    [
      'value[x]',
      { maxValueQuantity: kilograms(1) },
      { valueQuantity: kilograms(999, 'g') },
      { valueQuantity: kilograms(1001, 'g') },
      'value',
    ],
    [
      'value[x]',
      { maxValueDateTime: '2024-01-01' },
      { valueDateTime: '2023' },
      { valueDateTime: '2024-01-02' },
      'value',
    ],
    [
      'value[x]',
      { maxValueDuration: kilograms(1, 'a') },
      { valueDateTime: '2020' },
      { valueDateTime: '2999' },
      'value',
    ],
    ['code.text', { maxLength: 2 }, { code: { text: '💊💊' } }, { code: { text: 'abc' } }, 'value'],
    ['code.text', limit('regex', { valueString: '[a-x]+' }), {}, { code: { text: 'xy' } }, 'value'],
    [
      'value[x]',
      limit('maxDecimalPlaces', { valueInteger: 1 }),
      { valueQuantity: { value: 1.5 } },
      { valueQuantity: { value: 1.25 } },
      'value',
    ],
    ['', rule("code.text = 'x'"), {}, { code: { text: 'y' } }, 'own-1'],
    [
      '',
      rule('issued > @2020-01-01'),
      { issued: '2024-01-01T00:00:00Z' },
      { issued: '2019-01-01T00:00:00Z' },
      'own-1',
    ],
    ['code.text', rule("$this ~ 'X'"), {}, { code: { text: 'y' } }, 'own-1'],
    ['', rule("method.text = 'x'"), { method: { text: 'x' } }, {}, 'own-1'],
  ])('%s %j', (id, rules, good, bad, expected) => {
    const definition = profile('p', 'Observation', { [id]: rules });
    expect(against(observation(good), definition)).toEqual([]);
    expect(against(observation(bad), definition).map((error) => error.split(' ')[0])).toEqual([expected]);
  });

  test('an issue names the profile and the element', () => {
    expect(issuesOf(patient(), [named], { profiles: [named.url] })).toMatchObject([
      { kind: 'required', profile: named.url, element: 'Patient.name', location: 'Patient' },
    ]);
  });

  test('an invariant that cannot be read is a warning', () => {
    const broken = profile('p', 'Patient', { '': rule('name.where(') });
    expect(issuesOf(patient(), [broken], { profiles: [broken.url] })).toMatchObject([
      { severity: 'warning', kind: 'unchecked' },
    ]);
  });

  test('%resource on an element that holds a resource is the holder', () => {
    const holder = profile('p', 'Bundle', {
      'entry.resource': rule('%resource is Bundle and %context is Patient'),
    });
    expect(against(bundle('collection', patient()), holder)).toEqual([]);
  });
});

describe('choosing and combining profiles', () => {
  test('a derived profile keeps the rules of its ancestors', () => {
    const derived = profile('derived', 'Patient', { gender: { min: 1 } }, { baseDefinition: named.url });
    expect(against(patient(), derived, named)).toHaveLength(2);
    expect(warningsOf(patient({ gender: 'male' }), [derived], { profiles: [derived.url] })).toEqual([
      'unknown-profile Patient',
    ]);
  });

  test('a snapshot stands in for a missing ancestor', () => {
    const snapshotted = profile(
      's',
      'Patient',
      {},
      { baseDefinition: named.url, snapshot: named.differential },
    );
    expect(against(patient(), snapshotted)).toEqual(['required Patient']);
  });

  test('ancestors in a circle end', () => {
    const circular = { ...named, baseDefinition: named.url };
    expect(against(patient(), circular)).toEqual(['required Patient']);
  });

  test('a later definition replaces an earlier one, which its version still names', () => {
    const definitions = [
      { ...named, version: '1' },
      { ...profile('named', 'Patient', {}), version: '2' },
    ];
    expect(errorsOf(patient(), definitions, { profiles: [named.url] })).toEqual([]);
    expect(errorsOf(patient(), definitions, { profiles: [`${named.url}|1`] })).toEqual(['required Patient']);
  });

  test('the caller can give profiles to resources inside the instance', () => {
    const json = parsed(bundle('collection', patient(), patient()));
    const resourceProfiles = new Map([[json.value.entry[1].resource, [named.url]]]);
    expect(new Validator([named]).validate(json, { resourceProfiles })).toMatchObject([
      { location: 'Bundle.entry[1].resource' },
    ]);
  });

  test('a value must meet one of the profiles of its type', () => {
    const [withSystem, withUse] = ['system', 'use'].map((name) =>
      profile(name, 'Identifier', { [name]: { min: 1 } }),
    );
    const either = profile('p', 'Patient', {
      identifier: { type: [{ code: 'Identifier', profile: [withSystem.url, withUse.url] }] },
    });
    const identifier = [{ use: 'old' }, { value: '1' }];
    expect(against(patient({ identifier }), either, withSystem, withUse)).toEqual([
      'type Patient.identifier[1]',
    ]);
  });

  test('a target profile is applied to the bundled target, once', () => {
    const pointing = profile('p', 'Observation', {
      subject: { type: [{ code: 'Reference', targetProfile: [named.url] }] },
    });
    const about = observation({ meta: { profile: [pointing.url] }, subject: { reference: urn(0) } });
    const check = (target) => errorsOf(bundle('collection', target, about, about), [pointing, named]);
    expect(check(patient(NAME))).toEqual([]);
    expect(check(patient())).toEqual(['required Bundle.entry[0].resource']);
    expect(check({ resourceType: 'Device' })).toEqual(
      [1, 2].map((index) => `reference-target Bundle.entry[${index}].resource.subject`),
    );
  });

  test('aggregation says where a target must be', () => {
    const bundled = profile('p', 'Observation', {
      subject: { type: [{ code: 'Reference', aggregation: ['bundled'] }] },
    });
    expect(against(observation({ subject: { reference: 'Patient/1' } }), bundled)).toEqual([
      'reference-target Observation.subject',
    ]);
  });

  test('a malformed definition stops the check with an error', () => {
    expect(against(patient(), { ...named, differential: { element: [{ min: 1 }] } })).toEqual([
      'unchecked Patient',
    ]);
  });
});

describe('extensions', () => {
  const onPatient = { context: [{ type: 'element', expression: 'Patient' }] };
  const simple = profile('simple', 'Extension', { 'value[x]': { type: [{ code: 'string' }] } }, onPatient);
  const complex = profile(
    'complex',
    'Extension',
    { 'extension:a': { min: 1 }, 'extension:a.url': { fixedUri: 'a' } },
    onPatient,
  );
  const use = (more = { valueString: 'a' }) => [{ url: simple.url, ...more }];
  const parts = (...urls) => [
    { url: complex.url, extension: urls.map((url) => ({ url, valueString: 'x' })) },
  ];

  test.each([
    [{ extension: [...use(), ...parts('a')] }, []],
    [{ extension: use({ valueInteger: 1 }) }, ['type Patient.extension[0].value.ofType(integer)']],
    [{ extension: use({}) }, ['ext-1 Patient.extension[0]']],
    [{ modifierExtension: use() }, ['extension Patient.modifierExtension[0]']],
    [{ name: [{ extension: use() }] }, ['extension Patient.name[0].extension[0]']],
    [
      { extension: parts('b') },
      ['extension Patient.extension[0].extension[0]', 'required Patient.extension[0]'],
    ],
    [{ extension: [{ url: 'bare', valueString: 'a' }] }, ['extension Patient.extension[0]']],
    [
      {
        birthDate: '2020',
        _birthDate: { extension: [{ url: `${R4}patient-birthTime`, valueString: 'noon' }] },
      },
      ['type Patient.birthDate.extension[0].value.ofType(string)'],
    ],
  ])('%j', (members, expected) => expect(errorsOf(patient(members), [simple, complex])).toEqual(expected));

  test('a profile can demand one, even if its definition is not loaded', () => {
    const demanding = profile('p', 'Patient', {
      'extension:s': { min: 1, type: [{ code: 'Extension', profile: [simple.url] }] },
    });
    expect(against(patient({ extension: use() }), demanding)).toEqual([]);
    expect(against(patient(), demanding)).toEqual(['required Patient']);
  });

  test('a context can be a FHIRPath expression, with invariants', () => {
    const context = [{ type: 'fhirpath', expression: "Patient.name.where(use = 'old')" }];
    const narrow = { ...simple, context, contextInvariant: ['family != %extension.value'] };
    const check = (name) => errorsOf(patient({ name: [{ ...name, extension: use() }] }), [narrow]);
    expect(check({ use: 'old', family: 'b' })).toEqual([]);
    expect(check({ use: 'old', family: 'a' })).toEqual(['context Patient.name[0]']);
    expect(check({ family: 'b' })).toEqual(['extension Patient.name[0].extension[0]']);
  });
});

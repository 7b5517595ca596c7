import { describe, expect, test } from 'vitest';
import { BASE, errorsOf, issuesOf, observation, patient, R4, UCUM, warningsOf } from './support.js';

const note = { extension: [{ url: `${BASE}note`, valueString: 'x' }] };

describe('JSON shapes', () => {
  test.each([
    [{ name: [{ given: ['Anne', null], _given: [null, note] }] }, []],
    [{ _birthDate: note }, []],
    [{ deceasedBoolean: true, _deceasedBoolean: note }, []],
    [{ colour: 'red' }, ['unknown-element Patient.colour']],
    [{ _name: [note] }, ['unknown-element Patient']],
    [{ deceasedString: 'x' }, ['unknown-element Patient.deceasedString']],
    [{ deceasedBoolean: true, deceasedDateTime: '2020' }, ['type Patient.deceasedDateTime']],
    [{ name: { family: 'x' } }, ['structure Patient.name']],
    [{ name: [] }, ['structure Patient.name']],
    [{ name: ['x'] }, ['structure Patient.name[0]']],
    [{ name: [{}] }, ['ele-1 Patient.name[0]']],
    [{ name: [{ id: 'a' }] }, ['ele-1 Patient.name[0]']],
    [{ name: [{ given: [null] }] }, ['structure Patient.name[0].given[0]']],
    [{ gender: ['male'] }, ['structure Patient.gender']],
    [{ gender: null }, ['structure Patient.gender']],
    [{ gender: '' }, ['structure Patient.gender']],
    [{ active: 'true' }, ['structure Patient.active']],
    [{ _birthDate: { id: 'a' } }, ['ele-1 Patient.birthDate']],
    [{ _birthDate: 'x' }, ['structure Patient']],
    [{ link: [{ type: 'refer' }] }, ['required Patient.link[0]']],
    [
      {
        name: [
          { id: 'a', text: 'x' },
          { id: 'a', text: 'y' },
        ],
      },
      ['resource-rule Patient.name[1]'],
    ],
    [{ contained: [{ resourceType: 'Nothing' }] }, ['structure Patient.contained[0]']],
  ])('%j', (members, expected) => expect(errorsOf(patient(members))).toEqual(expected));

  test.each([
    '3',
    'null',
    '[]',
    '{}',
    '{"resourceType":"patient"}',
    '{"resourceType":"DomainResource"}',
    '{"resourceType":"Money"}',
  ])('%s is not a resource', (text) => expect(errorsOf(text)).toEqual(['structure']));

  test('a key given twice', () => {
    const text = '{"resourceType":"Patient","name":[{"text":"a","text":"b"}]}';
    expect(errorsOf(text)).toEqual(['duplicate-element Patient.name[0].text']);
  });

  test('names that JavaScript objects inherit are unknown like any other', () => {
    expect(errorsOf('{"resourceType":"Patient","__proto__":{},"constructor":1}')).toHaveLength(2);
  });

  test('an issue gives the fault, the remedy and both spellings of the place', () => {
    expect(issuesOf(observation({ valueQuantity: { Value: 1, unit: 'g' } }))).toEqual([
      {
        severity: 'error',
        code: 'structure',
        kind: 'unknown-element',
        message: 'Quantity has no element "Value". Write "value".',
        location: 'Observation.value.ofType(Quantity).Value',
        pointer: ['valueQuantity', 'Value'],
      },
    ]);
  });
});

describe('primitives', () => {
  const kindsOf = (type, json) =>
    issuesOf(`{"resourceType":"Parameters","parameter":[{"name":"a","value${type}":${json}}]}`).map(
      ({ kind }) => kind,
    );

  test.each([
    [
      'Date',
      ['2024', '2024-02', '2024-02-29', '2000-02-29'],
      ['2023-02-29', '1900-02-29', '2024-04-31', '2024-13', '0000', '24-01-01'],
    ],
    [
      'DateTime',
      ['2024-01', '2024-01-01T23:59:60.5+14:00'],
      ['2024-01-01T10:00:00', '2024-01-01T10:00Z', '2024-01-01T24:00:00Z'],
    ],
    ['Instant', ['2024-01-01T10:00:00Z'], ['2024-01-01', '2024-02-30T10:00:00Z']],
    ['Time', ['10:00:00'], ['10:00', '10:00:00Z']],
    ['Id', ['a-1.B'], ['a_b', 'a'.repeat(65)]],
    ['Code', ['a b'], [' a', 'a  b', 'a\tb']],
    ['Uri', ['a/b', 'urn:oid:2.16.840.1'], ['a b', 'oid:2.16.840.1']],
    ['Canonical', [`${BASE}a|1`], ['Library/a']],
    ['Uuid', ['urn:uuid:c757873d-ec9a-4326-a141-556f43239520'], ['c757873d-ec9a-4326-a141-556f43239520']],
    ['Base64Binary', ['YQ==', 'YWJj\nYQ=='], ['YQ=', 'Y=Q=', '%%%%']],
  ])('%s', (type, good, bad) => {
    for (const text of good) expect(kindsOf(type, JSON.stringify(text)), text).toEqual([]);
    for (const text of bad) expect(kindsOf(type, JSON.stringify(text)), text).toEqual(['format']);
  });

  test.each([
    ['Integer', '-2147483648', []],
    ['Integer', '2147483648', ['format']],
    ['Integer', '1.0', ['format']],
    ['Integer', '1e2', ['format']],
    ['PositiveInt', '0', ['format']],
    ['UnsignedInt', '-1', ['format']],
    ['Decimal', '1.50e2', []],
    ['Decimal', '1e999', ['format']],
    ['Uri', '"urn:oid:http://example.org"', ['malformed-oid']],
    ['Uri', '"urn:oid:1.2.3"', ['malformed-oid']],
    ['Uri', '"urn:uuid:c757873d-ec9a-4326-a141-556f4323952g"', ['malformed-uuid']],
  ])('%s %s', (type, json, expected) => expect(kindsOf(type, json)).toEqual(expected));
});

describe('datatypes and invariants', () => {
  const period = (start, end) => ({ name: [{ period: { start, end } }] });

  test.each([
    [{ gender: 'M' }, ['binding Patient.gender']],
    [{ _gender: note }, ['binding Patient.gender']],
    [{ language: 'fr-CA' }, []],
    [{ language: 'fr_CA' }, ['binding Patient.language']],
    [{ identifier: [{ system: 'mine', value: '1' }] }, ['format Patient.identifier[0].system']],
    [{ identifier: [{ system: 'urn:ietf:rfc:3986', value: '1' }] }, ['format Patient.identifier[0].value']],
    [
      { photo: [{ contentType: 'image/png', data: 'YQ==', size: 1, hash: 'hvfkN/qlp/zhXR3cuerq6jd2Z7g=' }] },
      [],
    ],
    [{ photo: [{ contentType: 'image/png', data: 'YQ==', size: 2 }] }, ['value Patient.photo[0].size']],
    [{ photo: [{ contentType: 'image/png', data: 'YQ==', hash: 'YQ==' }] }, ['value Patient.photo[0].hash']],
    [{ photo: [{ contentType: 'png' }] }, ['binding Patient.photo[0].contentType']],
    [{ photo: [{ data: 'YQ==' }] }, ['att-1 Patient.photo[0]']],
    [period('2024-01-02', '2024-01-01'), ['per-1 Patient.name[0].period']],
    [period('2024-01-01', '2024-01-01T10:00:00Z'), []],
    [period('2024-01-01T10:00:00+05:00', '2024-01-01T06:00:00Z'), []],
    [{ contact: [{ gender: 'male' }] }, ['pat-1 Patient.contact[0]']],
  ])('%j', (members, expected) => expect(errorsOf(patient(members))).toEqual(expected));

  test('quantities are compared across UCUM units', () => {
    const range = (grams) => ({
      low: { value: grams, system: UCUM, code: 'g' },
      high: { value: 1, system: UCUM, code: 'kg' },
    });
    expect(errorsOf(observation({ valueRange: range(1000) }))).toEqual([]);
    expect(errorsOf(observation({ valueRange: range(1001) }))).toEqual([
      'rng-2 Observation.value.ofType(Range)',
    ]);
  });

  test('a profile that R4 puts on a type applies', () => {
    const referenceRange = [{ low: { value: 1, comparator: '<' } }];
    expect(errorsOf(observation({ referenceRange }))).toContain('sqty-1 Observation.referenceRange[0].low');
  });

  test('the invariants of a backbone hold where it recurs', () => {
    const item = [{ linkId: 'a', type: 'group', item: [{ linkId: 'b', type: 'display', required: true }] }];
    expect(errorsOf({ resourceType: 'Questionnaire', status: 'draft', item })).toEqual([
      'que-6 Questionnaire.item[0].item[0]',
    ]);
  });

  test('a vital sign must meet its profile', () => {
    const weight = observation({
      category: [
        {
          coding: [
            { system: 'http://terminology.hl7.org/CodeSystem/observation-category', code: 'vital-signs' },
          ],
        },
      ],
      code: { coding: [{ system: 'http://loinc.org', code: '29463-7' }] },
      subject: { reference: 'Patient/1' },
      effectiveDateTime: '2024-01-01',
    });
    expect(
      errorsOf({ ...weight, valueQuantity: { value: 70, unit: 'kg', system: UCUM, code: 'kg' } }),
    ).toEqual([]);
    expect(errorsOf({ ...weight, valueString: '70 kg' })).toContain('type Observation.value.ofType(string)');
  });

  test('a code that its system lacks is an error only if the system cannot have grown', () => {
    const coded = (system) => patient({ maritalStatus: { coding: [{ system, code: 'none' }] } });
    const place = ['unknown-code Patient.maritalStatus.coding[0].code'];
    expect(errorsOf(coded('http://hl7.org/fhir/administrative-gender'))).toEqual(place);
    expect(warningsOf(coded('http://terminology.hl7.org/CodeSystem/v3-MaritalStatus'))).toEqual(place);
  });
});

describe('narrative', () => {
  const div = (inner) => `<div xmlns="http://www.w3.org/1999/xhtml">${inner}</div>`;
  const check = (xhtml) =>
    issuesOf(patient({ text: { status: 'generated', div: xhtml } })).map(({ invariant }) => invariant);

  test.each(['<p class="a">a &amp; b<br/></p><!-- <x> -->', '<img src="a.png"/>'])('%s is allowed', (inner) =>
    expect(check(div(inner))).toEqual([]),
  );
  test.each([
    '<script>a</script>',
    '<p onclick="a">a</p>',
    '<a href="javascript:a">a</a>',
    '<p>a',
    '<b><i>a</b></i>',
    'a&nbsp;',
    'a < b',
    '<p><div>a</div></p>',
  ])('%s is not', (inner) => expect(check(div(inner))).toEqual(['txt-1']));
  test('it is one div, in the XHTML namespace, with content', () => {
    expect(['<div>a</div>', 'a', div('a') + div('b'), div(' ')].flatMap(check)).toEqual([
      'txt-1',
      'txt-1',
      'txt-1',
      'txt-2',
    ]);
  });
});

describe('options', () => {
  const odd = patient({
    meta: {
      profile: [`${BASE}none`],
      tag: [
        { system: BASE, code: 'a' },
        { system: BASE, code: 'b' },
      ],
    },
    ...note,
  });

  test('what is not known is a warning, once each, unless only errors are wanted', () => {
    expect(warningsOf(odd)).toEqual([
      'unknown-terminology Patient.meta.tag[0]',
      'unknown-extension Patient.extension[0]',
      'unknown-profile Patient',
    ]);
    expect(issuesOf(odd, [], { errorsOnly: true })).toEqual([]);
  });

  test('meta.profile applies unless it is ignored', () => {
    const claiming = patient({ meta: { profile: [`${R4}Observation`] } });
    expect(errorsOf(claiming)).toEqual(['type Patient']);
    expect(errorsOf(claiming, [], { ignoreMetaProfiles: true })).toEqual([]);
  });

  test('tolerated errors cannot crowd out the others', () => {
    const identifier = Array.from({ length: 50 }, () => ({ system: 'urn:oid:word' }));
    const options = { maxIssues: 3, errorsOnly: true, tolerate: ({ kind }) => kind === 'malformed-oid' };
    const issues = issuesOf(patient({ identifier, gender: 'M' }), [], options);
    expect(issues.map(({ severity, kind }) => `${severity} ${kind}`)).toEqual([
      'error binding',
      'warning malformed-oid',
      'warning malformed-oid',
    ]);
  });
});

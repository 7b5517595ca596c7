import { describe, expect, test } from 'vitest';
import { against, BASE, bundle, issuesOf, observation, patient, profile, R4 } from './support.js';

const by = (type, path, more = {}) => ({
  slicing: { discriminator: [{ type, path }], rules: 'open', ...more },
});
const ONE = { min: 1, max: '1' };
const named = profile('named', 'Patient', { name: { min: 1 }, active: { fixedBoolean: true } });
const roy = patient({ active: true, name: [{ family: 'Roy' }] });

describe('rules of a slicing', () => {
  const sliced = (more) =>
    profile('p', 'Patient', {
      identifier: by('value', 'system', more),
      'identifier:a': ONE,
      'identifier:a.system': { fixedUri: `${BASE}a` },
      'identifier:a.value': { maxLength: 1 },
      'identifier:b': {},
      'identifier:b.system': { fixedUri: `${BASE}b` },
    });
  const withIds = (systems, value = '1') =>
    patient({ identifier: [...systems].map((system) => ({ system: BASE + system, value })) });

  test.each([
    [{}, 'xba', []],
    [{}, 'b', ['required Patient']],
    [{}, 'aa', ['too-many Patient.identifier[1]']],
    [{ rules: 'closed' }, 'ax', ['slicing Patient.identifier[1]']],
    [{ rules: 'openAtEnd' }, 'abx', []],
    [{ rules: 'openAtEnd' }, 'axb', ['slicing Patient.identifier[1]']],
    [{ ordered: true }, 'axb', []],
    [{ ordered: true }, 'ba', ['slicing Patient.identifier[1]']],
  ])('%j with %s', (more, systems, expected) =>
    expect(against(withIds(systems), sliced(more))).toEqual(expected),
  );

  test('a slice’s rules hold for its values alone', () => {
    expect(against(withIds('ba', 'long'), sliced())).toEqual(['value Patient.identifier[1].value']);
  });

  test('without ids, the order of the elements says what belongs to a slice', () => {
    const idless = sliced();
    for (const element of idless.differential.element) delete element.id;
    expect(against(withIds('ba', 'long'), idless)).toEqual(['value Patient.identifier[1].value']);
  });

  test('a derived profile reslices', () => {
    const elements = {
      'identifier:b': by('value', 'use'),
      'identifier:b/old': ONE,
      'identifier:b/old.use': { fixedCode: 'old' },
    };
    const derived = profile('derived', 'Patient', elements, { baseDefinition: `${BASE}p` });
    const instance = withIds('ab');
    instance.identifier[0].use = 'old';
    expect(issuesOf(instance, [derived, sliced()], { profiles: [derived.url] })).toMatchObject([
      { element: 'Patient.identifier:b/old' },
    ]);
    instance.identifier[1].use = 'old';
    expect(against(instance, derived, sliced())).toEqual([]);
  });

  test('a value may not fit two slices', () => {
    const overlapping = profile('p', 'Patient', {
      name: by('pattern', '$this'),
      'name:a': { patternHumanName: { family: 'Roy' } },
      'name:b': { patternHumanName: { use: 'old' } },
    });
    expect(against(patient({ name: [{ family: 'Roy', use: 'old' }] }), overlapping)).toEqual([
      'slicing Patient.name[0]',
    ]);
  });
});

describe('discriminators', () => {
  const concept = (code) => ({ coding: [{ system: BASE, code }] });
  const part = (code, more = {}) => ({ code: concept(code), ...more });
  const flag = (valueCode) => ({ extension: [{ url: `${BASE}flag`, valueCode }] });
  const set = {
    resourceType: 'ValueSet',
    url: `${BASE}set`,
    compose: { include: [{ system: BASE, concept: [{ code: 'a' }] }] },
  };
  const typed = profile('typed', 'CodeableConcept', { 'coding.code': { fixedCode: 'a' } });

  test.each([
    ['pattern', 'code', { code: { patternCodeableConcept: concept('a') } }, part('a'), part('b')],
    ['value', 'code.coding.code', { code: { patternCodeableConcept: concept('a') } }, part('a'), part('b')],
    [
      'value',
      'code.coding.code',
      { 'code.coding': by('value', 'code'), 'code.coding:a': ONE, 'code.coding:a.code': { fixedCode: 'a' } },
      part('a'),
      part('b'),
    ],
    [
      'value',
      'code.coding.code',
      { code: { type: [{ code: 'CodeableConcept', profile: [typed.url] }] } },
      part('a'),
      part('b'),
    ],
    [
      'value',
      'code',
      { code: { binding: { strength: 'required', valueSet: set.url } } },
      part('a'),
      part('b'),
    ],
    [
      'value',
      'value.ofType(string)',
      { valueString: { fixedString: 'x' } },
      part('a', { valueString: 'x' }),
      part('a', { valueString: 'y' }),
    ],
    [
      'value',
      `extension('${BASE}flag').value`,
      {
        'extension:f': { type: [{ code: 'Extension', profile: [`${BASE}flag`] }] },
        'extension:f.value[x]': { fixedCode: 'x' },
      },
      part('a', flag('x')),
      part('a', flag('y')),
    ],
    ['exists', 'value', { 'value[x]': { min: 1 } }, part('a', { valueString: 'x' }), part('a')],
    ['exists', 'value', { 'value[x]': { max: '0' } }, part('a'), part('a', { valueString: 'x' })],
    [
      'type',
      'value',
      { 'value[x]': { type: [{ code: 'string' }] } },
      part('a', { valueString: 'x' }),
      part('a', { valueInteger: 1 }),
    ],
    [
      'profile',
      'code',
      { code: { type: [{ code: 'CodeableConcept', profile: [typed.url] }] } },
      part('a'),
      part('b'),
    ],
  ])('%s at %s by %j', (type, path, rules, inside, outside) => {
    const children = Object.entries(rules).map(([id, one]) => [`component:s.${id}`, one]);
    const sliced = profile('p', 'Observation', {
      component: by(type, path),
      'component:s': ONE,
      ...Object.fromEntries(children),
    });
    expect(against(observation({ component: [outside, inside] }), sliced, set, typed)).toEqual([]);
    expect(against(observation({ component: [outside] }), sliced, set, typed)).toEqual([
      'required Observation',
    ]);
  });

  test.each([
    ['type', 'resolve()', `${R4}Patient`, { resourceType: 'Device' }],
    ['profile', 'resolve()', named.url, patient()],
    ['value', 'resolve().active', named.url, patient({ active: false })],
  ])('%s at %s', (type, path, target, outside) => {
    const sliced = profile('p', 'Observation', {
      focus: by(type, path),
      'focus:s': { ...ONE, type: [{ code: 'Reference', targetProfile: [target] }] },
    });
    const about = (resource) =>
      observation({ contained: [{ ...resource, id: 'c' }], focus: [{ reference: '#c' }] });
    expect(against(about(roy), sliced, named)).toEqual([]);
    expect(against(about(outside), sliced, named)).toEqual(['required Observation']);
  });

  describe('entries by the profile of their resource', () => {
    const sliced = profile('p', 'Bundle', {
      entry: by('profile', 'resource'),
      'entry:s': ONE,
      'entry:s.resource': { type: [{ code: 'Patient', profile: [named.url] }] },
    });

    test('only those that meet it count', () => {
      expect(against(bundle('collection', patient(), observation(), roy), sliced, named)).toEqual([]);
      expect(against(bundle('collection', patient()), sliced, named)).toEqual(['required Bundle']);
    });

    test('a tolerated fault does not put one out of its slice', () => {
      const options = { profiles: [sliced.url], tolerate: ({ element }) => element === 'Patient.name' };
      expect(issuesOf(bundle('collection', patient()), [sliced, named], options)).toMatchObject([
        { severity: 'warning', element: 'Patient.name' },
      ]);
    });

    test('if the profile is not known, the slice is not checked', () => {
      expect(issuesOf(bundle('collection', patient()), [sliced], { profiles: [sliced.url] })).toMatchObject([
        { severity: 'warning', kind: 'unknown-profile' },
      ]);
    });
  });
});

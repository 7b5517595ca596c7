import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package-files.js';
import { loadPackage } from '../../src/validator/load-package.js';
import { Validator } from '../../src/validator/validator.js';
import { claim, query, reversal } from '../support/messages.js';
import {
  against,
  BASE,
  bundle,
  errorsOf,
  observation,
  parsed,
  patient,
  profile,
  rule,
  urn,
} from './support.js';

const definitions = loadPackage(packagePath('profiles'));
const validator = new Validator(definitions);

function placesIn(value, found = []) {
  if (typeof value !== 'object' || value === null) return found;
  for (const key of Object.keys(value)) {
    found.push({ holder: value, key });
    placesIn(value[key], found);
  }
  return found;
}

const MUTATIONS = [
  ({ holder, key }) => (Array.isArray(holder) ? holder.splice(Number(key), 1) : delete holder[key]),
  ({ holder, key }, _, junk) => Object.assign(holder, { [key]: junk }),
  ({ holder, key }, _, junk) => Object.assign(holder, { [`_${key}`]: junk }),
  ({ holder, key }) => Object.assign(holder, { [key]: [holder[key], holder[key]] }),
  ({ holder, key }, other) => Object.assign(holder, { [key]: structuredClone(other.holder[other.key]) }),
  ({ holder }, other) => Object.assign(holder, { [other.key]: structuredClone(other.holder[other.key]) }),
];

const junk = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.constantFrom(
    null,
    '',
    '#',
    {},
    [],
    [null],
    [[]],
    { extension: [{}] },
    { resourceType: 'Bundle' },
    { toString: 1 },
    '__proto__',
    'constructor',
  ),
);

/** Every one of our profiles that is for a resource's type, so that all their rules meet the damage. */
const profilesFor = (resource) =>
  definitions.filter(({ type }) => type && type === resource?.resourceType).map(({ url }) => url);

test('no mutation of a valid message makes it throw or stop early', () => {
  const messages = [claim(), reversal({ rx: '1' }), query('30')].map((message) => JSON.stringify(message));
  const change = fc.tuple(fc.constantFrom(...MUTATIONS), fc.nat(), fc.nat(), junk);
  let invalid = 0;
  const property = fc.property(
    fc.nat(messages.length - 1),
    fc.array(change, { minLength: 1, maxLength: 5 }),
    (which, changes) => {
      const message = JSON.parse(messages[which]);
      for (const [mutate, first, second, value] of changes) {
        const places = placesIn(message);
        mutate(places[first % places.length], places[second % places.length], structuredClone(value));
      }
      const json = parsed(message);
      const resources = [json.value, ...placesIn(json.value).map(({ holder, key }) => holder[key])];
      const resourceProfiles = new Map(resources.map((resource) => [resource, profilesFor(resource)]));
      expect(
        validator
          .validate(json, { resourceProfiles })
          .filter(({ message }) => message.startsWith('Checking stopped')),
      ).toEqual([]);
      if (validator.validate(json).some(({ severity }) => severity === 'error')) invalid++;
    },
  );
  fc.assert(property, { seed: 20260302, numRuns: 1500 });
  expect(invalid).toBeGreaterThan(1000);
});

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));

test('a long circle of references through profiles ends', () => {
  const urls = ['a', 'b'].map((name) => BASE + name);
  const linked = ['a', 'b'].map((name) =>
    profile(name, 'Observation', { hasMember: { type: [{ code: 'Reference', targetProfile: urls }] } }),
  );
  const circle = many(5000, (index) =>
    observation({ meta: { profile: urls }, hasMember: [{ reference: urn((index + 1) % 5000) }] }),
  );
  expect(errorsOf(bundle('collection', ...circle), linked)).toEqual([]);
});

test('an invariant that looks each item up in the whole resource stays within the work allowed', () => {
  const lookingUp = profile('p', 'Patient', { name: rule('family in %resource.name.family') });
  expect(against(patient({ name: many(20_000, (index) => ({ family: `n${index}` })) }), lookingUp)).toEqual(
    [],
  );
});

test('one that is quadratic is stopped, and the resource does not pass', () => {
  const quadratic = profile('p', 'Patient', {
    name: rule('%resource.name.family.combine(family).select($this).exists()'),
  });
  expect(against(patient({ name: many(3000, () => ({ family: 'a' })) }), quadratic)).toEqual([
    'unchecked Patient',
  ]);
});

test('nesting beyond the limit is an error', () => {
  let extension = [{ url: BASE, valueCode: 'a' }];
  for (let depth = 0; depth < 200; depth++) extension = [{ url: BASE, extension }];
  expect(errorsOf(patient({ extension }))).toEqual(['unchecked Patient']);
});

test('the list of issues is capped', () => {
  expect(errorsOf(patient({ name: many(50_000, () => ({})) }))).toHaveLength(100);
});

test('an ordinary claim does not load fhirpath.js', () => {
  const script = `
    import { createRequire } from 'node:module';
    import { exampleMessage } from './dist/src/client/examples.js';
    import { Profiles } from './dist/src/messages/profiles.js';
    import { parseJson } from './dist/src/text/json.js';
    const issues = new Profiles().validate(parseJson(exampleMessage('01'), { maxDepth: 64 }), { errorsOnly: true });
    console.log(issues.length, Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes('fhirpath')));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: packagePath(),
    env: {},
  });
  expect(String(output)).toBe('0 false\n');
});

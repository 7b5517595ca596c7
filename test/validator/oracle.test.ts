// fhirpath.js is the oracle for what is compiled or coded here.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import fhirpath from 'fhirpath';
import model from 'fhirpath/fhir-context/r4';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package-files.js';
import { requireType } from '../../src/validator/definitions/types.js';
import { compileNatively } from '../../src/validator/fhirpath/compile.js';
import { plainValue, Scope } from '../../src/validator/fhirpath/values.js';
import { loadPackage } from '../../src/validator/load-package.js';
import { Node } from '../../src/validator/node.js';
import { Run } from '../../src/validator/run.js';
import { BASE, bundle, issuesOf, observation, parsed, patient, urn } from './support.js';

const examples = dirname(createRequire(import.meta.url).resolve('hl7.fhir.r4.examples/package.json'));
const rootOf = (resource) => new Node(requireType(resource.resourceType), resource, resource);
const compiled = new Map();

function ours(expression, node) {
  const scope = new Scope(new Run({}, parsed({}), {}), node);
  return compileNatively(expression)(node, scope).map(plainValue);
}

function theirs(expression, node) {
  const key = `${node.type.name} ${expression}`;
  if (!compiled.has(key))
    compiled.set(key, fhirpath.compile({ base: node.type.name, expression }, model, { traceFn() {} }));
  return compiled.get(key)(node.value, {
    resource: node.resource().value,
    rootResource: node.rootResource().value,
  });
}

function* nodesIn(node) {
  yield node;
  for (const child of node.children()) if (!child.type.format) yield* nodesIn(child);
}

const sample = patient({
  active: false,
  birthDate: '1956-03-23',
  deceasedDateTime: '2020-01-01T10:00:00Z',
  multipleBirthInteger: 2,
  extension: [{ url: BASE, valueDecimal: 0.1 }],
  name: [{ use: 'old', family: 'Roy', given: ['Anne', 'Marie'] }, { given: ['Anne'] }, { given: ['Anne'] }],
});
const LOGIC = ['true', 'false', '{}'];

test.each([
  ...['and', 'or', 'xor', 'implies', '=', '!='].flatMap((operator) =>
    LOGIC.flatMap((left) => LOGIC.map((right) => `${left} ${operator} ${right}`)),
  ),
  ...`Patient.name.given ; name[1].given ; name.given.distinct() ; name.isDistinct() ; name.given.count() ; name.first().family
    name.last().given ; name.tail().count() ; name.skip(1).take(1).given ; name.where(use = 'old').family ; name.select(given.first())
    name.all(given.exists()) ; name.all(family = 'Roy') ; name.exists(use.empty()) ; name.select($index) ; name[1] = name[2]
    name.given | name.family ; name.given.combine(name.family) ; name.given.intersect('Anne') ; name.given.exclude('Anne')
    'Anne' in name.given ; name.given contains 'Luc' ; gender in name.given ; name.family.subsetOf(name.given) ; name.given = 'Anne'
    active.not() ; gender.not() ; active.hasValue() ; name.first().hasValue() ; active.allFalse() ; active.anyTrue() ; active.exists()
    deceased is dateTime ; deceased.as(boolean) ; multipleBirth.ofType(integer) ; gender is code ; name.first().children().count()
    birthDate < deceased ; birthDate >= deceased ; 'a' < 'b' ; gender > 1 ; 1 + 2 * 3 - -4 ; 7 div 2 ; 7 mod 2 ; 7 / 2 ; 1 / 0
    extension('${BASE}').value + 0.2 = 0.3 ; 1.256.round(2) ; (0 - 1.5).abs() ; 1.5.floor() ; 1.5.ceiling() ; (1 | 2).sum()
    (1 | 2 | 3).aggregate($this + $total, 0) ; gender.aggregate($this + $total, 0) ; (2 | 3).aggregate($this * $total, 1)
    multipleBirth > 1 ; iif(active, 1, 2) ; iif(gender, 1) ; name.family & gender ; name.family + gender
    name.family.length() ; name.family.substring(1) ; name.family.substring(0, 2) ; name.family.substring(5) ; name.family.upper()
    name.family.startsWith('R') ; name.family.endsWith('R') ; gender.contains('a') ; name.family.indexOf('y') ; '12'.toInteger()
    name.family.matches('^R.y$') ; name.family.replace('o', 'a') ; name.family.replaceMatches('[a-z]', '') ; 'a'.toInteger()
    multipleBirth.toString() ; 'it\\'s \\u00e9' ; %resource.name.count() ; name.where(%context.active.not()).count() ; repeat(name).count()
    true or false and false ; 1 < 2 = true ; name.\`given\`.count() /* comment */ > 1`.split(/\s*[;\n]\s*/),
])('%s', (expression) =>
  expect(ours(expression, rootOf(sample))).toEqual(theirs(expression, rootOf(sample))),
);

/** A few small examples of every type of resource. */
function* exampleResources() {
  const counts = new Map();
  for (const name of readdirSync(examples).filter((one) => /^[A-Z].*\.json$/.test(one))) {
    const [type] = name.split('-');
    if ((counts.get(type) ?? 0) >= 4) continue;
    const text = readFileSync(join(examples, name), 'utf8');
    if (text.length > 30_000) continue;
    counts.set(type, (counts.get(type) ?? 0) + 1);
    yield JSON.parse(text);
  }
}

test('R4’s invariants agree on HL7’s examples, whole and with each element taken out', () => {
  const outcomes = new Set();
  for (const resource of exampleResources()) {
    for (const node of nodesIn(rootOf(resource))) {
      const invariants = [...node.type.invariants, ...(node.field?.element.invariants ?? [])];
      // fhirpath.js resolves only asynchronously, and cannot read the regular expressions of eld-19 and eld-20.
      for (const { key, expression } of invariants.filter(
        (one) => !/resolve\(|matchesFull/.test(one.expression),
      )) {
        for (const name of [
          '',
          ...Object.keys(node.value).filter((one) => expression.includes(one.slice(0, 5))),
        ]) {
          const { [name]: _, ...value } = node.value;
          const changed = new Node(node.type, value, value, node.parent, node.field, node.index);
          const result = ours(expression, changed);
          expect(result, `${key} in ${resource.id} without ${name}`).toEqual(theirs(expression, changed));
          outcomes.add(`${key} ${result}`);
        }
      }
    }
  }
  expect([...outcomes].filter((outcome) => outcome.endsWith('false')).length).toBeGreaterThan(40);
});

const inner = (more) =>
  patient({
    contained: [{ resourceType: 'Organization', id: 'o', name: 'a', ...more }],
    managingOrganization: { reference: '#o' },
  });
const twice = (resource) => ({
  ...bundle('collection'),
  entry: [patient(), resource].map((one) => ({ fullUrl: urn(1), resource: one })),
});
const extended = (more) => patient({ extension: [{ url: BASE, ...more }] });
const ENTRIES = [
  {},
  { search: { mode: 'match' } },
  { request: { method: 'GET', url: 'a' } },
  { response: { status: '200' } },
  { fullUrl: `${BASE}Patient/a/_history/1` },
];
const BUNDLES = [
  'collection',
  'searchset',
  'batch',
  'transaction',
  'batch-response',
  'transaction-response',
  'history',
].flatMap((type) =>
  ENTRIES.map((entry) => ({ resourceType: 'Bundle', type, entry: [{ fullUrl: urn(1), ...entry }] })),
);
const HEADED = ['message', 'document', 'searchset'].flatMap((type) =>
  ['MessageHeader', 'Composition'].flatMap((resourceType) =>
    [
      {},
      { total: 1, identifier: { value: '1' } },
      { identifier: { system: BASE, value: '1' }, timestamp: '2024-01-01T00:00:00Z' },
    ].map((more) => ({ ...bundle(type, { resourceType }), ...more })),
  ),
);
const PARTS = { extension: [{ url: 'a', valueCode: 'a' }] };

test.each([
  ['ele-1', 'HumanName', [{ text: 'a' }, { id: 'a' }, {}].map((name) => patient({ name: [name] }))],
  [
    'ext-1',
    'Extension',
    [{ valueCode: 'a' }, { _valueCode: PARTS }, PARTS, {}, { valueCode: 'a', ...PARTS }].map(extended),
  ],
  [
    'ref-1',
    'Reference',
    [inner(), observation({ subject: { reference: '#o' } }), observation({ subject: { display: 'a' } })],
  ],
  ['dom-2', 'Patient', [inner(), inner({ contained: [patient({ id: 'p' })] })]],
  ['dom-3', 'Patient', [inner(), inner({ id: 'other' }), inner({ id: 'other', partOf: { reference: '#' } })]],
  [
    'dom-4',
    'Patient',
    [inner(), inner({ meta: { versionId: '1' } }), inner({ meta: { lastUpdated: '2024-01-01T00:00:00Z' } })],
  ],
  ['dom-5', 'Patient', [inner(), inner({ meta: { security: [{ code: 'a' }] } })]],
  ...['bdl-1', 'bdl-9', 'bdl-10', 'bdl-11', 'bdl-12'].map((key) => [key, 'Bundle', HEADED]),
  ...['bdl-2', 'bdl-3', 'bdl-4'].map((key) => [key, 'Bundle', BUNDLES]),
  ...['bdl-5', 'bdl-8'].map((key) => [key, 'Bundle.entry', BUNDLES]),
  ['bdl-7', 'Bundle', [twice(patient()), twice(patient({ meta: { versionId: '2' } }))]],
])('%s in code agrees with its expression', (key, type, resources) => {
  const file = join(examples, `StructureDefinition-${type.split('.')[0]}.json`);
  const constraints = JSON.parse(readFileSync(file, 'utf8')).snapshot.element.flatMap(
    ({ constraint }) => constraint ?? [],
  );
  // dom-3 calls as() on collections, which fhirpath.js refuses.
  const expression = constraints.find((one) => one.key === key).expression.replaceAll('as(', 'ofType(');
  const verdicts = resources.map((resource) => {
    const isBroken = [...nodesIn(rootOf(resource))].some(
      (node) => node.type.name === type && theirs(expression, node)[0] === false,
    );
    expect(
      issuesOf(resource).some(({ invariant }) => invariant === key),
      JSON.stringify(resource),
    ).toBe(isBroken);
    return isBroken;
  });
  expect(new Set(verdicts).size).toBe(2);
});

test('no invariant of R4 or of our profiles needs fhirpath.js', () => {
  const r4 = readFileSync(packagePath('dist', 'r4', 'definitions.ndjson'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const expressions = [...r4, ...loadPackage(packagePath('profiles'))]
    .flatMap(({ differential }) => differential?.element ?? [])
    .flatMap(({ constraint }) => constraint ?? [])
    .filter(({ key, expression }) => expression && !key.startsWith('txt-'))
    .map(({ expression }) => expression);
  expect(expressions.length).toBeGreaterThan(250);
  expect(expressions.filter((expression) => !compileNatively(expression))).toEqual([]);
});

import { describe, expect, test } from 'vitest';
import {
  BASE,
  bundle,
  errorsOf,
  issuesOf,
  message,
  observation,
  patient,
  urn,
  warningsOf,
} from './support.js';

const about = (reference, more = {}) => observation({ subject: { reference, ...more } });
const SUBJECT = 'Bundle.entry[1].resource.subject';

describe('contained resources', () => {
  const holding = (...contained) => ({ ...about('#p'), contained });

  test.each([
    [holding(patient({ id: 'p' })), []],
    [about('#p'), ['ref-1 Observation.subject']],
    [about('#'), ['ref-1 Observation.subject']],
    [holding(patient({ id: 'p' }), patient({ id: 'q' })), ['dom-3 Observation.contained[1]']],
    [
      holding(
        patient({ id: 'p', link: [{ type: 'refer', other: { reference: '#q' } }] }),
        patient({ id: 'q' }),
      ),
      [],
    ],
    [holding(patient({ id: 'p' }), observation({ id: 'o', hasMember: [{ reference: '#' }] })), []],
    [holding(patient({ id: 'p' }), patient({ id: 'p' })), ['resource-rule Observation.contained[1]']],
    [holding(patient({ id: 'p' }), patient()), ['required Observation.contained[1]']],
    [holding(patient({ id: 'p', meta: { versionId: '1' } })), ['dom-4 Observation.contained[0]']],
    [holding(observation({ id: 'p' })), ['reference-target Observation.subject']],
  ])('%j', (resource, expected) => expect(errorsOf(resource)).toEqual(expected));

  test('an id in one entry does not serve another', () => {
    expect(errorsOf(bundle('collection', holding(patient({ id: 'p' })), about('#p')))).toEqual([
      `ref-1 ${SUBJECT}`,
    ]);
  });
});

describe('targets', () => {
  test('a relative URL or a stated type shows the type, and an absolute URL only hints at it', () => {
    const wrong = ['reference-target Observation.subject'];
    expect(errorsOf(about('Claim/1'))).toEqual(wrong);
    expect(errorsOf(about('Patient/1', { type: 'Group' }))).toEqual(wrong);
    expect(warningsOf(about(`${BASE}Claim/1`))).toEqual(wrong);
  });

  test('in a message, a urn must resolve to an entry of an allowed type', () => {
    expect(errorsOf(message(about(urn(2)), patient()))).toEqual([]);
    expect(errorsOf(message(about(urn(3)), patient()))).toEqual([`unresolved-reference ${SUBJECT}`]);
    expect(errorsOf(message(about(urn(2)), observation()))).toEqual([`reference-target ${SUBJECT}`]);
  });

  test('a reference is a URL or a search', () => {
    const inBundle = (reference) => errorsOf(bundle('collection', patient(), about(reference)));
    expect(['Patient/1', 'Patient?identifier=a|b&active=true'].flatMap(inBundle)).toEqual([]);
    expect(['1', 'Patient/a b', 'Patient?a'].flatMap(inBundle)).toEqual(Array(3).fill(`format ${SUBJECT}`));
  });

  test('elsewhere, a dangling urn is a warning', () => {
    expect(warningsOf(bundle('collection', patient(), about(urn(3))))).toEqual([
      `unresolved-reference ${SUBJECT}`,
    ]);
  });

  test('Type/id between urn entries has its own kind, and the remedy names the fullUrl', () => {
    const [issue, ...rest] = issuesOf(message(about('Patient/p'), patient({ id: 'p' })));
    expect([issue.kind, issue.severity, rest]).toEqual(['relative-reference', 'error', []]);
    expect(issue.message).toContain(urn(2));
  });

  test('relative and versioned references resolve against a RESTful fullUrl', () => {
    const restful = (focus) => {
      const sent = message(...['1', '2'].map((versionId) => patient({ id: 'p', meta: { versionId } })));
      sent.entry[0].resource.id = 'h';
      sent.entry[0].resource.focus = [{ reference: focus }];
      for (const entry of sent.entry)
        entry.fullUrl = `${BASE}${entry.resource.resourceType}/${entry.resource.id}`;
      return errorsOf(sent);
    };
    expect(restful('Patient/p/_history/2')).toEqual([]);
    expect(restful('Patient/p')).toEqual(['bundle Bundle.entry[0].resource.focus[0]']);
    expect(restful('Patient/q')).toEqual(['unresolved-reference Bundle.entry[0].resource.focus[0]']);
  });

  test('an unknown modifier extension is an error in a message, and a warning elsewhere', () => {
    const modified = patient({ modifierExtension: [{ url: `${BASE}not`, valueBoolean: true }] });
    expect(errorsOf(message(modified))).toEqual([
      'unknown-modifier-extension Bundle.entry[1].resource.modifierExtension[0]',
    ]);
    expect(warningsOf(modified)).toEqual(['unknown-modifier-extension Patient.modifierExtension[0]']);
  });
});

describe('bundles', () => {
  const collection = (...entry) => ({ resourceType: 'Bundle', type: 'collection', entry });
  const at = (fullUrl) => ({ fullUrl, resource: patient({ id: 'p' }) });

  test.each([
    [collection(at(`${BASE}Patient/p`), at(`${BASE}anything`)), []],
    [collection(at(undefined)), ['bundle Bundle.entry[0]']],
    [collection(at('Patient/p')), ['bundle Bundle.entry[0].fullUrl']],
    [collection(at(`${BASE}Patient/q`)), ['bundle Bundle.entry[0].fullUrl']],
    [collection(at(urn(1)), at(urn(1))), ['bdl-7 Bundle.entry[1].fullUrl']],
    [{ ...collection(at(urn(1))), total: 1 }, ['bdl-1 Bundle']],
    [{ ...collection(at(urn(1))), link: [{ relation: 'next', url: BASE }] }, ['bundle Bundle.link[0]']],
    [bundle('message', patient()), ['bdl-12 Bundle']],
    [{ resourceType: 'Bundle', type: 'message' }, ['bdl-12 Bundle']],
    [bundle('transaction', patient()), ['bdl-3 Bundle.entry[0]']],
    [
      {
        ...bundle('searchset'),
        entry: [{ fullUrl: urn(1), resource: patient(), search: { mode: 'match' } }],
      },
      ['bundle Bundle.entry[0].resource'],
    ],
  ])('%j', (resource, expected) => expect(errorsOf(resource)).toEqual(expected));

  test('a document holds what its Composition refers to, and nothing unlinked', () => {
    const composition = {
      resourceType: 'Composition',
      status: 'final',
      type: { text: 'x' },
      date: '2024',
      title: 'x',
      author: [{ reference: urn(1) }],
    };
    const document = (...resources) =>
      errorsOf({
        ...bundle('document', composition, ...resources),
        identifier: { system: BASE, value: '1' },
        timestamp: '2024-01-01T00:00:00Z',
      });
    expect(document(patient(), about(urn(1)))).toEqual([]);
    expect(document()).toEqual(['unresolved-reference Bundle.entry[0].resource.author[0]']);
    expect(document(patient(), patient())).toEqual(['bundle Bundle.entry[2].resource']);
  });
});

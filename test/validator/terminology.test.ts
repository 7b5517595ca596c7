import { describe, expect, test } from 'vitest';
import { against, BASE, issuesOf, observation, profile, warningsOf } from './support.js';

describe('local value sets', () => {
  const system = `${BASE}drugs`;
  const concept = [
    { code: 'statin', concept: [{ code: 'atorva', property: [{ code: 'form', valueCode: 'tablet' }] }] },
    { code: 'insulin' },
  ];
  const drugs = { resourceType: 'CodeSystem', url: system, content: 'complete', concept };
  const bound = profile('p', 'Observation', {
    code: { binding: { strength: 'required', valueSet: `${BASE}set|1` } },
  });
  const inner = {
    resourceType: 'ValueSet',
    url: `${BASE}inner`,
    compose: { include: [{ system, concept: [{ code: 'insulin' }] }] },
  };
  const filtered = (property, op, value) => ({ include: [{ system, filter: [{ property, op, value }] }] });
  const coded = (code) => observation({ code: { coding: [{ system, code }] } });

  test.each([
    [{ include: [{ system }] }, ['statin', 'atorva', 'insulin']],
    [{ include: [{ system }], exclude: [{ valueSet: [inner.url] }] }, ['statin', 'atorva']],
    [{ include: [{ system: BASE }] }, []],
    [filtered('concept', 'is-a', 'statin'), ['statin', 'atorva']],
    [filtered('concept', 'descendent-of', 'statin'), ['atorva']],
    [filtered('concept', 'is-not-a', 'statin'), ['insulin']],
    [filtered('form', '=', 'tablet'), ['atorva']],
    [filtered('code', 'regex', '.*in'), ['statin', 'insulin']],
  ])('%j', (compose, members) => {
    const set = { resourceType: 'ValueSet', url: `${BASE}set`, compose };
    const passing = ['statin', 'atorva', 'insulin'].filter(
      (code) => against(coded(code), bound, set, inner, drugs).length === 0,
    );
    expect(passing).toEqual(members);
  });

  test('a value set that is not known, or whose code system is not, is a warning', () => {
    const set = { resourceType: 'ValueSet', url: `${BASE}set`, compose: { include: [{ system }] } };
    for (const definitions of [[bound], [bound, set]]) {
      expect(warningsOf(coded('a'), definitions, { profiles: [bound.url] })).toContain(
        'unknown-terminology Observation.code',
      );
      expect(against(coded('a'), ...definitions)).toEqual([]);
    }
  });

  test('a code must be in its loaded code system, unless that is a fragment', () => {
    expect(issuesOf(coded('none'), [drugs])).toMatchObject([
      { severity: 'error', kind: 'unknown-code', profile: system },
    ]);
    expect(issuesOf(coded('none'), [{ ...drugs, content: 'fragment' }])).toEqual([]);
  });
});

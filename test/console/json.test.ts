import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatJson } from '../../console/json/format.js';
import { linesOf } from '../../console/json/locate.js';

const TEXT = `{
  "resourceType": "Bundle",
  "entry": [
    { "resource": { "id": "a \\" ] } entry" } },
    {
      "resource": {
        "_status": {},
        "servicedDate": "2026-03-02",
        "name": [
          { "family": "x" }
        ],
        "total": 1,
        "total":
          { "value": 2 }
      }
    }
  ]
}`;

describe('formatJson', () => {
  it('keeps the digits of an amount, and a short value on one line', () => {
    const text = `{"text":"${'x'.repeat(70)}","net":{"value":12.50,"currency":"CAD"},"list":[1.0,{}]}`;
    expect(formatJson(text).split('\n').slice(2)).toEqual([
      '  "net": { "value": 12.50, "currency": "CAD" },',
      '  "list": [1.0, {}]',
      '}',
    ]);
  });

  it('does not indent a list of one twice', () => {
    const system = 'x'.repeat(70);
    expect(formatJson(`{"coding":[{"system":"${system}"}]}`)).toBe(
      `{\n  "coding": [{\n    "system": "${system}"\n  }]\n}`,
    );
  });

  it('changes nothing but white space', () => {
    fc.assert(
      fc.property(fc.json(), (text) => {
        expect(JSON.parse(formatJson(text))).toEqual(JSON.parse(text));
      }),
    );
  });

  it.each(['', '<html>Bad Gateway</html>', '{"a":1,}', '['.repeat(100_000)])(
    'leaves other text %# alone',
    (text) => {
      expect(formatJson(text)).toBe(text);
    },
  );
});

describe('linesOf', () => {
  it.each([
    ['Bundle', 1],
    ['Bundle.entry[0].resource.id', 4],
    ['Bundle.entry[1]', 5],
    ['Bundle.entry[1].resource.status', 7],
    ['Bundle.entry[1].resource.serviced', 8],
    ['Bundle.entry[1].resource.ofType(Claim).serviced.ofType(date)', 8],
    ['Bundle.entry[1].resource.name.family', 10],
    ['Bundle.entry[1].resource[0].`name`[0]', 10],
    ['Bundle.entry[1].resource.total', 13],
    ['Bundle.entry[1].resource.total.value', 14],
    ['Bundle.entry[1].resource.missing.name', 6],
    ['Bundle.entry[7].resource', 3],
    [undefined, undefined],
  ])('finds %s at line %s', (expression, line) => {
    expect(linesOf(TEXT, [expression])).toEqual([line]);
  });

  it.each([
    ['a missing comma', TEXT.replace('"_status": {},', '"_status": {}'), 8],
    ['a trailing comma', TEXT.replace('"x" }', '"x" },'), 11],
    ['an open string', TEXT.replace('03-02"', '03-02'), 8],
    ['a bad number', TEXT.replace('"total": 1', '"total": 01'), 12],
    ['a text cut short', TEXT.slice(0, TEXT.indexOf('"name"')), 8],
    ['more after the end', `${TEXT}\n}`, 19],
  ])('finds %s', (_, text, line) => {
    expect(linesOf(text, [undefined])).toEqual([line]);
  });
});

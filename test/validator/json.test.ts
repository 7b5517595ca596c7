import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson } from '../../src/text/json.js';
import { offsetsOf } from '../../src/text/json-position.js';

const parse = (text) => parseJson(text, { maxDepth: 8 });

test.each([
  ['plain', '{"a":{"b":1.50},"c":1e2}'],
  ['spaced', '{ "a" :\n{ "b"\t: 1.50 }, "c": 1e2 }'],
  ['after a text that looks like a key', '{"x":"\\":9.90","y":":8.80","a":{"b":1.50},"c":1e2}'],
  ['beside a numeric key', '{"a":{"b":1.50},"c":1e2,"0":7.70}'],
  ['beside a list of numbers', '{"x":[7.70],"a":{"b":1.50},"c":1e2}'],
  ['after a key given twice', '{"c":7.70,"a":{"b":1.50},"c":1e2}'],
])('numbers keep their digits: %s', (_, text) => {
  const { value, numberText } = parse(text);
  expect([numberText(value.a, 'b'), numberText(value, 'c')]).toEqual(['1.50', '1e2']);
});

test('so do numbers in a list', () => {
  const { value, numberText } = parse('[1.0, 2]');
  expect([numberText(value, 0), numberText(value, 1)]).toEqual(['1.0', '2']);
});

test('a key given twice is found however it is spelled, and no other is', () => {
  expect(parse('{"a":1,"\\u0061" :2}').duplicates).toEqual([{ holder: { a: 2 }, key: 'a' }]);
  fc.assert(
    fc.property(fc.json({ maxDepth: 4 }), (text) => parse(text).duplicates.length === 0),
    { seed: 1, numRuns: 1000 },
  );
});

test('depth is limited, in short texts and long', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  expect(parse(nested(8)).value).toHaveLength(1);
  for (const text of [nested(9), '['.repeat(9), nested(30_000), '['.repeat(1_000_000)])
    expect(() => parse(text)).toThrow('over 8 levels');
});

test('a pointer leads to its key or item, or to the nearest thing above', () => {
  const text = ' {"a": "[,", "b": [[], {"a": 1}, 2]}';
  const found = offsetsOf(text, [[], ['b'], ['b', 1, 'a'], ['b', 2], ['b', 1, 'none']]);
  expect(found.map((offset) => text.slice(offset, offset + 6))).toEqual([
    '{"a": ',
    '"b": [',
    '"a": 1',
    '2]}',
    '{"a": ',
  ]);
});

test.each([
  ['{\n  "name": "Tremblay",\n  "given": [1, ],\n  "born": "1956-03-23"\n}', 'line 3, column 16'],
  ['{\n  "name": "Tremblay",\n  "born": "1956-03-23",\n  "a": nul}', 'line 4, column 11'],
  ['```json\n{ "name": "Tremblay", "born": "1956-03-23" }', 'line 1, column 1'],
  ['{\n  "name": "Tremblay",\n}', 'line 3, column 1'],
  ['{\n  "name":', 'line 2, column 10'],
])('a syntax error is placed, and the text is not quoted: %j', (text, place) => {
  expect(() => parse(text)).toThrow(`at ${place}.`);
  expect(() => parse(text)).not.toThrow(/Trem|1956/);
});

import { expect, test } from 'vitest';
import { listingOf } from '../../src/adjudicators/fhir/find-in-details.js';
import { DAY, facts } from '../settlement/facts.js';

const row = (referenceNumber, changes = {}) => ({
  kind: 'claim',
  date: DAY,
  traceNumber: '901',
  rxNumber: '700',
  referenceNumber,
  ...changes,
});
const undoing = (changes) => row('9', { kind: 'reversal', ...changes });
const neighbour = (state, referenceNumber, changes = {}) => ({
  state,
  traceNumber: '901',
  rxNumber: '700',
  receipt: { referenceNumber },
  ...changes,
});
const OTHER_RX = { rxNumber: '800' };

test.each([
  ['no row of its own', [row('1', { traceNumber: '902' })], [], 'nothing'],
  ['its row', [row('1')], [], 'standing 1'],
  ['its row, with an Rx number read from elsewhere', [row('1', OTHER_RX)], [], 'standing 1'],
  ['its row and a reversal', [row('1'), undoing()], [], 'reversed'],
  [
    'its row and a later reversal',
    [row('1'), undoing({ kind: 'prior-reversal', date: '2026-03-03' })],
    [],
    'reversed',
  ],
  [
    'its row after the reversal of an older claim',
    [undoing({ kind: 'prior-reversal' }), row('1')],
    [],
    'standing 1',
  ],
  ['its row after a withdrawn claim', [row('1'), undoing(), row('2')], [neighbour('undone')], 'standing 2'],
  ['only the row of a paid twin', [row('1')], [neighbour('standing', '1')], 'nothing'],
  ['its row before that of a paid twin', [row('1'), row('2')], [neighbour('standing', '2')], 'standing 1'],
  [
    'a row that may be a paid twin’s, under other numbers',
    [row('77')],
    [neighbour('standing', '1')],
    'unclear',
  ],
  ['a row that may be another doubt’s', [row('1')], [neighbour('in-doubt')], 'unclear'],
  [
    'the row of a doubt with another Rx number',
    [row('1', OTHER_RX)],
    [neighbour('in-doubt', undefined, OTHER_RX)],
    'nothing',
  ],
  ['its row beside such a doubt', [row('1')], [neighbour('in-doubt', undefined, OTHER_RX)], 'standing 1'],
  ['two rows that stand', [row('1'), row('2')], [], 'unclear'],
  ['a row of the guide’s draft with its Rx number', [{ rxNumber: '700' }], [], 'unclear'],
  ['a row of the guide’s draft with another', [OTHER_RX], [], 'nothing'],
])('details with %s', (_, rows, neighbours, expected) => {
  const { found, referenceNumber } = listingOf(facts(), rows, neighbours);
  expect([found, referenceNumber].join(' ').trim()).toBe(expected);
});

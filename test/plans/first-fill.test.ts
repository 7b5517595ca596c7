import { expect, test } from 'vitest';
import { decideUnder, modelClaim } from './engine.js';

const decision = (firstFillLimits, fill = 'first') =>
  decideUnder({}, modelClaim({ firstFillLimits, fill })).decision;

test.each([
  [
    { expiry: '2026-03-01' },
    'DE',
    'The first fill was due by 2026-03-01, and the service was on 2026-03-02. Ask the prescriber.',
  ],
  [{ quantity: '29.5' }, 'DP', 'A quantity of 30 is over the 29.5 prescribed for the first fill.'],
  [{ daysSupply: 7 }, 'OF', 'A supply of 30 days is over the 7 prescribed for the first fill.'],
])('a first fill beyond %o is refused, and a refill is not', (limits, code, note) => {
  expect(decision(limits)).toMatchObject({ status: 'R', outcome: 'complete', findings: [{ code, note }] });
  expect(decision(limits, 'refill').status).toBe('A');
});

test('a first fill at each limit is paid', () => {
  expect(decision({ expiry: '2026-03-02', quantity: '30', daysSupply: 30 }).status).toBe('A');
});

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package-files.js';
import {
  isLastFollowUp,
  NEXT_STEP,
  provesVoid,
  stageDuring,
  stepAfterLookUp,
  TRANSITIONS,
  waitAfterChecksMs,
} from '../../src/settlement/doubt-states.js';

/** The table of docs/in-doubt.md whose first heading is this, with its headings as the first row. */
function tableOf(heading) {
  const blocks = readFileSync(packagePath('docs', 'in-doubt.md'), 'utf8').split('\n\n');
  const [head, _, ...rows] = blocks.find((block) => block.startsWith(`| ${heading} |`)).split('\n');
  return [head, ...rows].map((row) => row.replaceAll('`', '').slice(2, -2).split(' | '));
}

test('the docs show the next step for each stage', () => {
  const [[, ...triggers], ...rows] = tableOf('Stage');
  const shown = rows.map(([stage, ...steps]) => [
    stage,
    Object.fromEntries(steps.map((step, at) => [triggers[at], step])),
  ]);
  expect(Object.fromEntries(shown)).toEqual(NEXT_STEP);
});

test('the docs show every transition', () => {
  const rows = Object.entries(TRANSITIONS).flatMap(([state, events]) =>
    Object.entries(events).map((event) => [state, ...event]),
  );
  expect(tableOf('State').slice(1)).toEqual(rows);
});

test.each([
  ['new', 'claim-leaves', 'claim-sent'],
  ['claim-sent', 'withdrawal-leaves', 'claim-given-up'],
  ['claim-given-up', 'host-answers', 'claim-given-up'],
  ['reversal-sent', 'host-closes', 'reversal-sent'],
])('a request in %s is held during %s as %s', (state, event, stage) =>
  expect(stageDuring(state, event)).toBe(stage),
);

test.each([
  ['claim-given-up', 'claim-leaves'],
  ['claim-given-up', 'proves-void'],
  ['reversal-sent', 'withdrawal-leaves'],
  ['new', 'withdrawal-leaves'],
])('a request in %s stops at %s', (state, event) =>
  expect(() => stageDuring(state, event)).toThrow(/cannot happen/),
);

test.each([
  ['claim-sent', 2, 'rejected', true],
  ['claim-sent', 1, 'unreachable', true],
  ['reversal-sent', 1, 'unreachable', true],
  ['claim-sent', 2, 'unreachable', false],
  ['claim-sent', 1, 'no-answer', false],
  ['claim-given-up', 2, 'rejected', false],
])('in %s, attempt %i that ends as %s proves the request void: %s', (stage, attempt, failure, isVoid) =>
  expect(provesVoid(stage, attempt, failure)).toBe(isVoid),
);

test('checks back off to an hour, and close a claim only after more than two minutes', () => {
  expect([0, 1, 2, 3, 4, 10, 2000].map(waitAfterChecksMs)).toEqual(
    [5, 10, 20, 40, 80, 3600, 3600].map((seconds) => seconds * 1000),
  );
  const steps = (checks) =>
    ['paid', 'not-paid', 'unknown'].map((standing) => stepAfterLookUp(standing, checks));
  expect([steps(4), steps(5)]).toEqual([
    ['send-again', 'leave', 'leave'],
    ['send-again', 'close', 'leave'],
  ]);
});

test('a withdrawal is followed up until it finds the claim, or for five checks', () =>
  expect([
    isLastFollowUp('not-found', 4),
    isLastFollowUp('not-found', 5),
    isLastFollowUp(undefined, 1),
  ]).toEqual([false, true, true]));

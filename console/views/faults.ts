import type { Fault } from '../../src/claims/refusal.js';
import { type Child, h } from '../dom.js';
import type { Failure } from '../gateway.js';
import { banner, counted, wrappable } from './parts.js';

const HINTS: Record<number, string> = {
  401: 'Enter a key or token in the Credential field.',
  403: 'Check the IIN, the pharmacy and the credential.',
};

/** `linkTo` gives the way to a fault's line, by its index. */
export function faultList(faults: Fault[], linkTo: (index: number) => Child = () => undefined): HTMLElement {
  const items = faults.map(({ message, location, fieldCode, warning }, index) => {
    const field = fieldCode && h('span', { class: 'subtext' }, `CPhA field ${fieldCode}`);
    return h(
      'li',
      { class: warning ? 'warn' : 'bad' },
      h('span', { class: 'fault-number' }, String(index + 1)),
      h(
        'div',
        {},
        h('p', {}, warning && 'Warning: ', message),
        location && h('code', {}, ...wrappable(location)),
        field,
      ),
      linkTo(index),
    );
  });
  return h('ol', { class: 'faults' }, ...items);
}

export function failureView(
  { kind, httpStatus, faults }: Failure,
  linkTo?: (index: number) => Child,
): Child[] {
  const errors = faults.filter((fault) => !fault.warning);
  if (kind === 'lost')
    return [banner('warn', 'No usable answer', errors.map((fault) => fault.message).join(' '))];
  const hint = HINTS[httpStatus ?? 0] ?? 'This request changed nothing.';
  return [banner('bad', `Not taken: ${counted(errors.length, 'fault')}`, hint), faultList(faults, linkTo)];
}

import type { Cents } from '../../src/claims/money.js';
import type { ClaimResult } from '../../src/client/results.js';
import { h } from '../dom.js';
import { type Bearer, moneyFlow, type Step } from '../money-flow.js';
import { dollars } from './parts.js';

// The policy forbids style attributes, so every measure is set through the style object.

/** Who pays how much, as figures over one divided bar. It is also the key to the waterfall's colours. */
export function shares(claim: ClaimResult): HTMLElement {
  const all: [Bearer, string, Cents][] = [
    ['plan', claim.payee === 'subscriber' ? 'Plan repays cardholder' : 'Plan pays', claim.paidCents],
    ['patient', claim.payee === 'subscriber' ? 'Patient bears' : 'Patient pays', claim.patientPaysCents],
    ['earlier', 'Earlier payer paid', claim.previouslyPaidCents],
    ['pharmacy', 'Pharmacy absorbs', claim.absorbedCents],
  ];
  const figures = all
    .filter(([bearer, , cents]) => cents > 0 || bearer === 'plan' || bearer === 'patient')
    .map(([bearer, label, cents]) =>
      h(
        'div',
        { class: `by-${bearer}` },
        h('dt', {}, h('span', { class: 'swatch' }), label),
        h('dd', {}, dollars(cents)),
      ),
    );
  const bars = all.map(([bearer, , cents]) => {
    const bar = h('span', { class: `bar by-${bearer}` });
    bar.style.flex = `${cents} 0 0`;
    return cents > 0 && bar;
  });
  return h(
    'div',
    { class: 'part' },
    h('dl', { class: 'shares' }, ...figures),
    h('div', { class: 'split' }, ...bars),
  );
}

/** A table with a bar in each row, so that a screen reader gets the same figures. */
export function waterfall(claim: ClaimResult): HTMLElement {
  const steps = moneyFlow(claim);
  const scaleCents = Math.max(1, ...steps.map((step) => step.toCents));
  const rows = steps.map((step) => {
    const change = step.toCents - step.fromCents;
    return h(
      'tr',
      { class: step.isLevel && 'level' },
      h('th', { scope: 'row' }, step.label),
      h('td', { 'aria-hidden': 'true' }, track(step, scaleCents, step === steps.at(-1))),
      h('td', { class: 'number' }, (!step.isLevel && change > 0 ? '+' : '') + dollars(change)),
    );
  });
  return h('table', { class: 'waterfall', 'aria-label': 'Where each dollar went' }, h('tbody', {}, ...rows));
}

function track({ fromCents, toCents, bearer }: Step, scaleCents: Cents, isLast: boolean): HTMLElement {
  const percent = (cents: Cents): string => `${(100 * cents) / scaleCents}%`;
  const bar = h('span', { class: `bar by-${bearer ?? 'none'}` });
  bar.style.left = percent(Math.min(fromCents, toCents));
  bar.style.width = percent(Math.abs(toCents - fromCents));
  const thread = h('span', { class: 'thread' });
  thread.style.left = percent(toCents);
  return h('div', { class: 'track' }, bar, !isLast && thread);
}

import { type Cents, formatCents } from '../../src/claims/money.js';
import { type Child, fill, h } from '../dom.js';

export type Tone = 'good' | 'warn' | 'bad' | 'plain';

export interface Column<Row> {
  title: string;
  cell(row: Row): Child | Child[];
  /** `number` aligns right; `minor` is left out at phone width. */
  class?: string;
}

/** `$1,234.50`, or `−$1,234.50`. */
export function dollars(cents: Cents): string {
  return `${cents < 0 ? '−' : ''}$${formatCents(Math.abs(cents)).replace(/\d(?=(\d{3})+\.)/g, '$&,')}`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-CA')} ${noun}${count === 1 ? '' : 's'}`;
}

export function banner(tone: Tone, title: string, text: Child, ...after: Child[]): HTMLElement {
  return h('div', { class: `banner ${tone}` }, h('div', {}, h('strong', {}, title), text), ...after);
}

export function chip(text: string, tone: Tone = 'plain'): HTMLElement {
  return h('span', { class: `chip ${tone}` }, text);
}

export function empty(title: string, text: string): HTMLElement {
  return h('p', { class: 'empty' }, h('strong', {}, title), text);
}

export function part(title: string, ...children: Child[]): HTMLElement {
  return h('section', { class: 'part' }, h('h3', {}, title), ...children);
}

export function subtext(text: string | undefined): Child {
  return text && h('span', { class: 'subtext' }, text);
}

/** A FHIR path that may wrap at its dots. */
export function wrappable(path: string): Child[] {
  return path.split(/(?=\.)/).flatMap((step) => [h('wbr'), step]);
}

export function table<Row>(label: string, columns: Column<Row>[], rows: Row[], className = ''): HTMLElement {
  const titles = columns.map((column) => h('th', { scope: 'col', class: column.class }, column.title));
  const cells = (row: Row): HTMLElement[] =>
    columns.map((column) => h('td', { class: column.class }, ...[column.cell(row)].flat()));
  const body = fill(
    h('tbody'),
    rows.map((row) => h('tr', {}, ...cells(row))),
  );
  const head = h('thead', {}, h('tr', {}, ...titles));
  return h('div', { class: `table ${className}` }, h('table', { 'aria-label': label }, head, body));
}

import type { DetailRow, TotalsResult } from '../../src/client/results.js';
import { type Child, h } from '../dom.js';
import { chip, counted, dollars, empty, table } from './parts.js';

type Day = TotalsResult['days'][number];
type Kind = 'claims' | 'reversals' | 'priorReversals';

const KIND_LABELS = { claim: 'Claim', reversal: 'Reversal', 'prior-reversal': 'Prior reversal' };

export function dayTotals({ days }: TotalsResult): Child[] {
  if (days.length === 0) return [empty('Nothing on that day', 'Only paid claims and their reversals count.')];
  return days.map((day) => {
    const { provider, subscriber } = day;
    const toCardholders =
      subscriber.netCents === 0 ? '' : `and ${dollars(subscriber.netCents)} to cardholders`;
    return h(
      'dl',
      { class: 'figures', 'aria-label': day.date },
      tally(day, 'claims', 'Claims paid'),
      tally(day, 'reversals', 'Reversed, same day'),
      tally(day, 'priorReversals', 'Reversed, earlier days'),
      figure('Net to the pharmacy', provider.netCents, toCardholders || day.date, 'net'),
    );
  });
}

function tally({ provider, subscriber }: Day, kind: Kind, label: string): HTMLElement {
  const cents = provider[kind].amountCents + subscriber[kind].amountCents;
  const count = counted(provider[kind].count + subscriber[kind].count, 'claim');
  return figure(label, kind === 'claims' ? cents : -cents, count);
}

function figure(label: string, cents: number, note: string, className = ''): HTMLElement {
  return h(
    'div',
    { class: `card ${className}` },
    h('dt', {}, label),
    h('dd', {}, dollars(cents)),
    h('dd', {}, note),
  );
}

export function dayRows(rows: DetailRow[], actionFor: (row: DetailRow) => Child = () => undefined): Child {
  const isClaim = ({ kind = 'claim' }: DetailRow): boolean => kind === 'claim';
  return (
    rows.length > 0 &&
    table(
      'Rows',
      [
        {
          title: 'Kind',
          cell: (row) => chip(KIND_LABELS[row.kind ?? 'claim'], isClaim(row) ? 'good' : 'warn'),
        },
        { title: 'Rx number', cell: (row) => row.rxNumber },
        { title: 'Trace', class: 'minor', cell: (row) => row.traceNumber },
        { title: 'Reference', class: 'minor', cell: (row) => row.referenceNumber },
        {
          title: 'Carrier and group',
          class: 'minor',
          cell: (row) => [row.carrier, row.group].filter(Boolean).join(' · '),
        },
        {
          title: 'Payee',
          class: 'minor',
          cell: (row) => (row.payee === 'subscriber' ? 'Cardholder' : 'Pharmacy'),
        },
        {
          title: 'Amount',
          class: 'number',
          cell: (row) => dollars(isClaim(row) ? row.amountCents : -row.amountCents),
        },
        { title: '', class: 'number', cell: actionFor },
      ],
      rows,
      'card',
    )
  );
}

import type { DetailRow, DetailsResult, TotalsResult } from '../src/client/results.js';
import { button, byId, type Child, h } from './dom.js';
import { type Gateway, notSent } from './gateway.js';
import type { Outbox } from './outbox.js';
import { today } from './today.js';
import { dayRows, dayTotals } from './views/day.js';
import { failureView } from './views/faults.js';
import { reversalVerdict } from './views/receipt.js';
import { Region } from './views/region.js';

const PAGE_ROWS = 200;

export class TotalsPage {
  readonly #gateway: Gateway;
  readonly #outbox: Outbox;
  readonly #date = byId('totals-date', HTMLInputElement);
  readonly #view = new Region('totals-view');

  constructor(gateway: Gateway, outbox: Outbox) {
    this.#gateway = gateway;
    this.#outbox = outbox;
    this.day = today();
    byId('totals-form', HTMLFormElement).addEventListener('submit', (event) => {
      event.preventDefault();
      this.load();
    });
    // The rows shown, and their Reverse buttons, are those of one pharmacy and one IIN.
    gateway.onPartiesChange(() => this.#view.show([]));
  }

  /** The adjudicator's day, which need not be the browser's. */
  set day(date: string) {
    this.#date.value = date;
  }

  /** `cursors` lead to the page of rows to show: one for each page after the first. */
  load(cursors: string[] = [], notice: Child[] = []): Promise<void> {
    const gateway = this.#gateway;
    const { builder, options } = gateway;
    const startDate = this.#date.value;
    return this.#view.load(async () => {
      if (!options.iin || !options.pharmacy || !this.#date.validity.valid) {
        return failureView(notSent('Fill in the IIN, the pharmacy and the day.'));
      }
      const [totals, details] = await Promise.all([
        gateway.send<TotalsResult>(builder.totals({ startDate })),
        gateway.send<DetailsResult>(
          builder.details({ startDate, pageSize: PAGE_ROWS }, undefined, cursors.at(-1)),
        ),
      ]);
      if (totals.kind !== 'answered') return [...notice, ...failureView(totals)];
      if (details.kind !== 'answered') return [...notice, ...failureView(details)];
      const { rows, cursor } = details.value;
      const actionFor = (row: DetailRow): Child => isLive(row, rows) && this.#reverseButton(row, cursors);
      return [...notice, ...dayTotals(totals.value), dayRows(rows, actionFor), this.#pager(cursors, cursor)];
    });
  }

  #pager(cursors: string[], next: string | undefined): Child {
    if (cursors.length === 0 && next === undefined) return undefined;
    return h(
      'div',
      { class: 'pager' },
      h('p', { class: 'hint' }, `Page ${cursors.length + 1}, of up to ${PAGE_ROWS} rows`),
      cursors.length > 0 && button('Earlier rows', () => this.load(cursors.slice(0, -1))),
      next !== undefined && button('Later rows', () => this.load([...cursors, next])),
    );
  }

  #reverseButton(
    { date = '', traceNumber = '', referenceNumber, rxNumber }: DetailRow,
    cursors: string[],
  ): Child {
    const message = this.#gateway.builder.reversal({ adjudicationDate: date, traceNumber, referenceNumber });
    const reverse = (): Promise<void> =>
      this.#outbox.send(message, (outcome) => {
        if (outcome.kind !== 'answered') this.load(cursors, failureView(outcome));
        else if (outcome.value.kind === 'reversal') this.load(cursors, [reversalVerdict(outcome.value)]);
        byId('totals-view', HTMLElement).focus();
      });
    const element = button('Reverse', reverse, 'button small');
    element.setAttribute('aria-label', `Reverse Rx ${rxNumber ?? traceNumber}`);
    return element;
  }
}

// A row does not say whether it was reversed. One that was reversed on another day or page gets a refusal.
function isLive(row: DetailRow, rows: DetailRow[]): boolean {
  const twins = rows.filter(
    (other) => other.traceNumber === row.traceNumber && other.rxNumber === row.rxNumber,
  );
  const claims = twins.filter(({ kind }) => kind === 'claim').length;
  return row.kind === 'claim' && claims > twins.filter(({ kind }) => kind === 'reversal').length;
}

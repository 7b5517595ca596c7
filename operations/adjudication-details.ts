import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Details, DetailsQuery, Query, RowPosition } from '../src/claims/query.js';
import { isSelected, passesFilter } from '../src/claims/selection.js';
import type { Ledger } from '../src/ledger/ledger.js';
import type { PositionedRow } from '../src/ledger/records.js';
import { queryOperation } from './pipeline/operation.js';

const ROWS_A_READ = 500;

/** Event 31: one row for each claim and reversal. */
export const adjudicationDetails = queryOperation<'details'>('Z', listPage);

async function listPage(ledger: Ledger, query: DetailsQuery): Promise<Details> {
  const rows: PositionedRow[] = [];
  for await (const row of selectedRows(ledger, query, query.after)) {
    if (!query.filters.every((filter) => passesFilter(filter, row))) continue;
    // A cursor is given only once a further row is known to exist.
    if (rows.length === query.count) return { rows, next: rows.at(-1) };
    rows.push(row);
  }
  return { rows };
}

/** The query's rows in the ledger's order, read a little at a time so that claims are not held up. */
async function* selectedRows(
  ledger: Ledger,
  query: Query,
  start?: RowPosition,
): AsyncGenerator<PositionedRow> {
  for (let after = start; ; await yieldToOthers()) {
    const rows = await ledger.listRows(query, after, ROWS_A_READ);
    for (const row of rows) if (isSelected(query, row)) yield row;
    if (rows.length < ROWS_A_READ) return;
    after = rows.at(-1);
  }
}

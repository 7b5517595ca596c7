import type { IsoDate } from '../src/claims/dates.js';
import { type DayTotals, emptyDay, type Query } from '../src/claims/query.js';
import { isSelected } from '../src/claims/selection.js';
import type { Outcome, Turn } from './pipeline/turn.js';

/** Event 30: one row for each day with activity. */
export async function dailyTotals(turn: Turn, query: Query): Promise<Outcome<DayTotals[]>> {
  const days = new Map<IsoDate, DayTotals>();
  for (const row of await turn.services.ledger.dailyTotals(query)) {
    if (!isSelected(query, row)) continue;
    const day = days.get(row.date) ?? emptyDay(row.date);
    days.set(row.date, day);
    const tally = day[row.payee][row.kind];
    tally.count += row.count;
    tally.amountCents += row.amountCents;
  }
  return {
    result: [...days.values()].sort((left, right) => left.date.localeCompare(right.date)),
    status: 'Y',
  };
}

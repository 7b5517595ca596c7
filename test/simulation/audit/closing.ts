// What must hold once every pharmacy has finished and the background check has had its time.
import { expect } from 'vitest';
import { verifyLedger } from '../../../src/ledger/maintenance/verify.js';
import { query } from '../../support/messages.js';
import { parametersOf } from '../../support/replies.js';
import { dayAfter, FIRST_DAY } from '../clock.js';

const LONGEST_QUERY_DAYS = 31;
const centsOf = (dollars) => Math.round(dollars * 100);

export async function auditClosing(world) {
  for (const { iin, pharmacy, trace_number } of await world.doubts())
    world.counterOf(iin, pharmacy).ensure(false, `Request ${trace_number} stays in doubt`);
  for (const bill of world.billsByEntry.values())
    bill.counter.ensure(
      bill.stands === (bill.intent === 'wanted'),
      'What stands paid is not what was meant',
      bill,
    );
  for (let start = FIRST_DAY; start <= world.clock.today; start = dayAfter(start, LONGEST_QUERY_DAYS)) {
    const end = dayAfter(start, LONGEST_QUERY_DAYS - 1);
    await Promise.all(world.counters.map((counter) => auditQueries(counter, start, end)));
  }
  const faults = [];
  await world.store.snapshot((snapshot) =>
    verifyLedger(
      snapshot,
      (fault) => faults.push(fault),
      () => {},
    ),
  );
  expect(faults, `Seed ${world.seed}: the ledger verifies`).toEqual([]);
}

async function auditQueries({ world, payer: { iin }, pharmacy, dice, rows }, start, end) {
  const ask = async (event) => {
    const text = JSON.stringify(query(event, { iin, pharmacy, start, end }));
    const reply = await dice.pick(world.instances).post({ format: 'fhir', text });
    return parametersOf({ ...reply, json: JSON.parse(reply.text) });
  };
  const where = `Seed ${world.seed}, pharmacy ${pharmacy} at ${iin}`;
  const meant = rows.filter(({ day }) => day >= start && day <= end);
  const listed = (await ask('31')).Detail.map((row) =>
    [row.Date, row.Kind, Number(row.TraceNumber), Number(row.CurrentRxNumber), centsOf(row.Amount)].join(' '),
  );
  expect(listed.sort(), `${where}: details`).toEqual(
    meant.map(({ day, kind, trace, rx, cents }) => [day, kind, trace, rx, cents].join(' ')).sort(),
  );

  const nets = {};
  for (const { day, kind, cents } of meant)
    nets[day] = (nets[day] ?? 0) + (kind === 'claim' ? cents : -cents);
  const totals = (await ask('30')).DailyTotalsByDate.map((day) => [day.Date, centsOf(day.NetAmtPayProvider)]);
  expect(Object.fromEntries(totals), `${where}: totals`).toEqual(nets);
}

// Holds the ledger against the model and against the outside engine's own books.
import { expect } from 'vitest';
import { IIN, query } from '../support/messages.js';
import { decisionOf, focusOf, parametersOf } from '../support/replies.js';
import { explain } from './model.js';
import { OUTSIDE_IIN, PHARMACIES } from './pharmacies.js';

const cents = (dollars) => Math.round(dollars * 100);

export function deliveryIdOf({ iin, pharmacy, message: { identifier } }) {
  return { iin, pharmacy, key: `${identifier.system}|${identifier.value}` };
}

function readRecord({ kind }, text) {
  const reply = { status: 200, text, json: JSON.parse(text) };
  if (kind === 'reversal') {
    const { ResponseStatus, ResponseCodes, AdjudicationDate: day } = parametersOf(reply);
    return { text, day, outcome: [ResponseStatus, ...ResponseCodes].join(' ') };
  }
  const { status, codes, payment, Deductible } = decisionOf(reply);
  const outcome = status === 'R' ? `R ${codes}` : `${status} ${cents(payment)} after ${cents(Deductible)}`;
  return { text, day: focusOf(reply).created.slice(0, 10), outcome };
}

/** Finds the requests that have a stored answer by now, delivered or not, and has the model account for them. */
export async function auditRecords(world) {
  const recorded = [];
  for (const request of world.pharmacies.requests.filter(({ record }) => !record)) {
    const delivery = await world.ledger.findDelivery(deliveryIdOf(request));
    if (!delivery) continue;
    request.record = readRecord(request, delivery.response);
    expect(request.days, 'An answer is dated on a day when it was asked for').toContain(request.record.day);
    recorded.push({ request, seen: request.record });
    world.count(
      `${request.outside ? 'outside' : 'plan'} ${request.kind} ${request.record.outcome.replace(/ \d.*/, '')}`,
    );
  }
  const outcomes = recorded.map(({ request, seen }) => `${request.kind} ${request.trace}: ${seen.outcome}`);
  world.books = explain(world.books, recorded);
  expect(world.books, `The model allows these outcomes in no order: ${outcomes}`).toBeDefined();

  const live = world.engine.liveTraces();
  for (const { request, seen } of recorded) {
    const { target, pharmacy, trace } = request;
    if (seen.outcome !== 'R A8' || target?.pharmacy !== pharmacy || target.record) continue;
    const wasPaidBefore = world.liveBefore.includes(trace) && live.includes(trace);
    expect(wasPaidBefore, `"No such claim" was said of claim ${trace}, which is paid`).toBe(false);
  }
}

/** The engine has paid nothing twice, and wherever its books differ from the ledger something is in doubt. */
export async function auditDoubts({ engine, books, ledger, pharmacies }) {
  const traces = engine.payments.map(({ trace }) => trace);
  expect(traces, 'The engine paid a claim twice').toEqual([...new Set(traces)]);
  const live = new Set(engine.liveTraces());
  for (const { iin, pharmacy, trace } of pharmacies.requests.filter(
    ({ kind, outside }) => outside && kind === 'claim',
  )) {
    if (live.has(trace) === (books.claims[trace]?.state === 'paid')) continue;
    const intents = await ledger.findIntents({ iin, pharmacy }, { traceNumber: trace });
    expect(intents, `The books differ on claim ${trace}, and it is not in doubt`).not.toEqual([]);
  }
}

/** Each pharmacy's details and totals are the model's. */
export async function auditQueries({ books, instances: [{ gateway }] }, days) {
  for (const iin of [IIN, OUTSIDE_IIN]) {
    for (const pharmacy of PHARMACIES) {
      const ask = async (event) => parametersOf(await gateway.send(query(event, { iin, pharmacy, ...days })));
      const rows = books.rows.filter(({ claim }) => claim.iin === iin && claim.pharmacy === pharmacy);
      const listed = (await ask('31')).Detail.map(
        (row) => `${row.Date} ${row.Kind} ${row.TraceNumber} ${cents(row.Amount)}`,
      );
      expect(listed.sort()).toEqual(
        rows.map((row) => `${row.day} ${row.kind} ${row.claim.trace} ${row.paidCents}`).sort(),
      );

      const nets = {};
      for (const { day, kind, paidCents } of rows)
        nets[day] = (nets[day] ?? 0) + (kind === 'claim' ? paidCents : -paidCents);
      const totals = (await ask('30')).DailyTotalsByDate.map((day) => [
        day.Date,
        cents(day.NetAmtPayProvider),
      ]);
      expect(Object.fromEntries(totals)).toEqual(nets);
    }
  }
}

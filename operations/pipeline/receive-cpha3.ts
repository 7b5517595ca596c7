import { AdjudicatorError } from '../../src/adjudicators/adjudicator.js';
import { type Claim, sumComponents } from '../../src/claims/claim.js';
import { formatCents } from '../../src/claims/money.js';
import { emptyDay, type Query } from '../../src/claims/query.js';
import { Refusal } from '../../src/claims/refusal.js';
import { carriedFields } from '../../src/cpha3/carried-fields.js';
import { pageOf, type Row, toRow } from '../../src/cpha3/detail-rows.js';
import { type Layout, largestIn } from '../../src/cpha3/layout.js';
import { onlyRecord } from '../../src/cpha3/lines.js';
import { type ReadRequest, readRequest, requestCodeOf, rxRangeOf } from '../../src/cpha3/read-request.js';
import { fieldFault } from '../../src/cpha3/record.js';
import { DETAIL_KINDS, REQUESTS } from '../../src/cpha3/transactions.js';
import { SPLIT_REMEDY } from '../../src/cpha3/write-request.js';
import {
  type Heading,
  writeClaimResponse,
  writeDetailsResponse,
  writeReversalResponse,
  writeTotalsResponse,
} from '../../src/cpha3/write-response.js';
import { selectedRows } from '../adjudication-details.js';
import { dailyTotals } from '../daily-totals.js';
import { reverseClaim } from '../reverse-claim.js';
import { submitClaim } from '../submit-claim.js';
import type { Payers, Receiver } from './exchange.js';
import type { Outcome, Turn } from './turn.js';

export function cpha3Receiver(payers: Payers, layout: Layout): Receiver {
  return (call) => {
    const text = onlyRecord(call.request.bytes, call.request.charset);
    call.summary.event = requestCodeOf(layout, text);
    const request = readRequest(layout, text);
    const { code, facts } = request;
    const payer = payers.get(facts.iin);
    Object.assign(call.summary, { iin: payer?.iin, pharmacy: facts.pharmacy });
    if (!payer) {
      const problem = `${facts.iin} is not served here. Check it against the patient’s card.`;
      throw new Refusal('unprocessable', fieldFault(layout.fields.iin, problem, 'not-found'));
    }
    // A resend says the same in every field, but for the software that sent it.
    const { 'A.04.03': _, 'A.05.03': __, 'A.07.03': ___, ...carried } = carriedFields(layout, request) ?? {};
    if (Object.keys(carried).length > 0) Object.assign(facts, { cpha3Fields: carried });
    const envelope = { ...request.envelope, language: call.language ?? 'en' };
    return { event: code, payer, envelope, facts, text, run: (turn) => run(turn, layout, request) };
  };
}

async function run(turn: Turn, layout: Layout, request: ReadRequest): Promise<Outcome<string>> {
  const heading: Heading = {
    layout,
    date: turn.now.date,
    traceNumber: request.facts.traceNumber,
    referenceNumber: String(turn.referenceNumber),
    request: request.values,
  };
  switch (request.kind) {
    case 'claim':
      return await answerClaim(turn, heading, request.facts);
    case 'reversal': {
      const outcome = await reverseClaim(turn, request.facts);
      return { ...outcome, result: writeOnceDecided(() => writeReversalResponse(heading, outcome.result)) };
    }
    case 'totals': {
      const { result, status } = await dailyTotals(turn, request.facts);
      const [day = emptyDay(request.facts.startDate)] = result;
      return { result: writeTotalsResponse(heading, day.provider), status };
    }
    case 'details': {
      const page = pageOf(layout, await detailRows(turn, layout, request, request.facts));
      return {
        result: writeDetailsResponse(heading, REQUESTS[request.code].responseCode, page),
        status: 'Z',
      };
    }
  }
}

// Each amount of a claim can fit its field while the payment does not fit its own.
async function answerClaim(turn: Turn, heading: Heading, claim: Claim): Promise<Outcome<string>> {
  const { fields } = heading.layout;
  const mostCents = largestIn(fields.planPays);
  const checkPayment = (cents: number): void => {
    if (cents <= mostCents) return;
    const problem = `could be paid over ${formatCents(mostCents)} with its fees.${SPLIT_REMEDY}`;
    throw new Refusal('unprocessable', fieldFault(fields.DrugCost, problem, 'too-long'));
  };
  // Our own decision can still be dropped when it is known; an outside adjudicator's is a payment.
  const { pure } = turn.exchange.payer.adjudicator;
  if (!pure && !turn.intent) checkPayment(sumComponents(claim.submitted));
  const outcome = await submitClaim(turn, claim);
  if (pure) checkPayment(outcome.result.amounts.paymentCents);
  return {
    ...outcome,
    result: writeOnceDecided(() => writeClaimResponse(heading, claim.payee, outcome.result)),
  };
}

/** A refusal would tell the pharmacy that no money moved. */
function writeOnceDecided(write: () => string): string {
  try {
    return write();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const fields = error.faults.map((fault) => fault.location).join(', ');
    throw new AdjudicatorError('bad-answer', `The adjudicator’s answer does not fit ${fields}.`);
  }
}

// Like the totals, they cover what is paid to the pharmacy: CPhA3 has no place for a payee.
async function detailRows(turn: Turn, layout: Layout, request: ReadRequest, query: Query): Promise<Row[]> {
  const { from, to } = rxRangeOf(request.values);
  const rows: Row[] = [];
  for await (const entry of selectedRows(turn.services.ledger, query)) {
    if (entry.kind !== DETAIL_KINDS[request.code] || entry.payee !== 'provider') continue;
    const row = toRow(layout, entry);
    if (row.rxNumber >= from && row.rxNumber <= to) rows.push(row);
  }
  return rows;
}

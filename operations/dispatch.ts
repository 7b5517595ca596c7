import type { Transaction } from '../src/claims/envelope.js';
import {
  EVENT_CODES,
  EVENTS,
  type EventCode,
  OPERATION_URL,
  type TransactionKind,
} from '../src/messages/events.js';
import { type Parties, readClaim } from '../src/messages/read/claim.js';
import { readDetailsQuery, readTotalsQuery } from '../src/messages/read/query.js';
import type { Reading } from '../src/messages/read/reading.js';
import { readReversal } from '../src/messages/read/reversal.js';
import { writeClaimResponse } from '../src/messages/write/claim-response.js';
import {
  writeDetailsResponse,
  writeReversalResponse,
  writeTotalsResponse,
} from '../src/messages/write/parameters-response.js';
import type { ResponseContext, Stamp } from '../src/messages/write/response.js';
import { adjudicationDetails } from './adjudication-details.js';
import { dailyTotals } from './daily-totals.js';
import type { Exchange } from './pipeline/exchange.js';
import type { Operation } from './pipeline/turn.js';
import { reverseClaim } from './reverse-claim.js';
import { submitClaim } from './submit-claim.js';

/** A route that takes messages, with the OperationDefinition that describes it. */
export interface MessageRoute {
  path: string;
  definition: string;
  events: readonly EventCode[];
  title: string;
}

/** A request that was read, ready for the context of its response. */
interface Handling {
  facts: Transaction;
  runner(context: ResponseContext): Exchange['run'];
}

type Handler = (
  reading: Reading,
  parties: Parties,
  timeZone: string,
  event: EventCode,
) => Handling | undefined;

const claimHandler = handler(
  (reading, parties, _timeZone, event) => readClaim(reading, reading.focus as fhir4.Claim, event, parties),
  submitClaim,
  writeClaimResponse,
);

/** Each transaction's reader, operation and writer. */
const HANDLERS: Record<TransactionKind, Handler> = {
  dispense: claimHandler,
  service: claimHandler,
  reversal: handler(fromParameters(readReversal), reverseClaim, writeReversalResponse),
  totals: handler(fromParameters(readTotalsQuery), dailyTotals, writeTotalsResponse),
  details: handler(fromParameters(readDetailsQuery), adjudicationDetails, writeDetailsResponse),
};

export const MESSAGE_ROUTES: readonly MessageRoute[] = [
  {
    path: '/Claim/$submit',
    definition: OPERATION_URL.submit,
    events: EVENT_CODES,
    title: 'Send any message',
  },
  {
    path: '/$process-message',
    definition: OPERATION_URL.processMessage,
    events: EVENT_CODES,
    title: 'Send any message',
  },
  { path: '/Claim/$reversal', definition: OPERATION_URL.reversal, events: ['11'], title: 'Reverse a claim' },
  { path: '/$daily-totals', definition: OPERATION_URL.dailyTotals, events: ['30'], title: 'Total each day' },
  {
    path: '/$adjudication-details',
    definition: OPERATION_URL.adjudicationDetails,
    events: ['31'],
    title: 'List claims and reversals',
  },
  {
    path: '/$daily-details',
    definition: OPERATION_URL.dailyDetails,
    events: ['31'],
    title: 'List claims and reversals',
  },
];

export function handlerOf(event: EventCode): Handler {
  return HANDLERS[EVENTS[event].kind];
}

function handler<Request extends Transaction, Result>(
  read: (...input: Parameters<Handler>) => Request | undefined,
  operate: Operation<Request, Result>,
  write: (context: ResponseContext, request: Request, result: Result, stamp: Stamp) => string,
): Handler {
  return (reading, parties, timeZone, event) => {
    const facts = read(reading, parties, timeZone, event);
    return (
      facts && {
        facts,
        runner: (context) => async (turn) => {
          const { result, status, entry, account } = await operate(turn, facts);
          return { result: write(context, facts, result, turn), status, entry, account };
        },
      }
    );
  };
}

function fromParameters<Request>(
  read: (reading: Reading, focus: fhir4.Parameters, parties: Parties, timeZone: string) => Request,
): (...input: Parameters<Handler>) => Request {
  return (reading, parties, timeZone) => read(reading, reading.focus as fhir4.Parameters, parties, timeZone);
}

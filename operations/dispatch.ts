import type { Kind } from '../src/claims/transactions.js';
import { EVENT_CODES, type EventCode, OPERATION_URL } from '../src/messages/events.js';
import { adjudicationDetails } from './adjudication-details.js';
import { dailyTotals } from './daily-totals.js';
import type { Operation } from './pipeline/operation.js';
import { reverseClaim } from './reverse-claim.js';
import { submitClaim } from './submit-claim.js';

const OPERATIONS: { [K in Kind]: Operation<K> } = {
  claim: submitClaim,
  reversal: reverseClaim,
  totals: dailyTotals,
  details: adjudicationDetails,
};

export function operationFor<K extends Kind>({ kind }: { kind: K }): Operation<K> {
  return OPERATIONS[kind];
}

/** A route that takes messages, with the OperationDefinition that describes it. */
export interface MessageRoute {
  path: string;
  definition: string;
  events: readonly EventCode[];
  title: string;
}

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

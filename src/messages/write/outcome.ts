import type { Fault } from '../../claims/refusal.js';
import { MAX_ISSUES } from '../limits.js';
import { SYSTEM } from '../systems.js';
import { type Draft, newId } from './elements.js';

/** Errors come first, so that the limit only ever drops warnings before them. */
export function writeOutcome(faults: Fault[]): Draft {
  const ordered = [...faults.filter((fault) => !fault.warning), ...faults.filter((fault) => fault.warning)];
  return {
    resourceType: 'OperationOutcome',
    id: newId(),
    issue: ordered.slice(0, MAX_ISSUES).map(writeIssue),
  };
}

function writeIssue({ message, location, fieldCode, type = 'invalid', warning }: Fault): object {
  return {
    severity: warning ? 'warning' : 'error',
    code: type,
    details: {
      coding: fieldCode === undefined ? undefined : [{ system: SYSTEM.errorCode, code: fieldCode }],
      text: message,
    },
    expression: [location],
  };
}

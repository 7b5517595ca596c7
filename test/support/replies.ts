// Responses as flat values, read apart from the product's own readers.
import { expect } from 'vitest';

export const headerOf = (reply) => reply.json.entry[0].resource;

export function focusOf(reply) {
  expect(reply.status, reply.text).toBe(200);
  return reply.json.entry.find((entry) => entry.fullUrl === headerOf(reply).focus[0].reference).resource;
}

/** Dollars by category code, with `status`, `outcome`, `codes`, `alerts`, `notes`, `reference` and `payment`. */
export function decisionOf(reply) {
  const response = focusOf(reply);
  const amounts = {};
  const reasons = { ResponseStatus: [], ResponseCodes: [], ClinicalAlertCode: [] };
  for (const { category, amount, reason } of [...response.item[0].adjudication, ...response.total]) {
    const { code } = category.coding[0];
    if (reason) reasons[code].push(reason.coding[0].code);
    else amounts[code] = amount.value;
  }
  return {
    ...amounts,
    status: reasons.ResponseStatus[0],
    codes: reasons.ResponseCodes,
    alerts: reasons.ClinicalAlertCode,
    outcome: response.outcome,
    notes: response.processNote?.map((note) => note.text) ?? [],
    reference: response.identifier[0].value,
    payment: response.payment.amount.value,
  };
}

const REPEATING = ['ResponseCodes', 'Note', 'DailyTotalsByDate', 'Detail'];

function flatten(parameters, flat = {}) {
  for (const { name, part, ...typed } of parameters) {
    const [given] = Object.values(typed);
    const value = part ? flatten(part) : (given.value ?? given.code ?? given);
    if (REPEATING.includes(name)) flat[name].push(value);
    else flat[name] = value;
  }
  return flat;
}

/** A Parameters response by name. Those that repeat are always lists. */
export function parametersOf(reply) {
  return flatten(focusOf(reply).parameter, Object.fromEntries(REPEATING.map((name) => [name, []])));
}

/** The issues of an OperationOutcome that came with this status, each as `{ text, path, fieldCode, severity }`. */
export function issuesOf(reply, status) {
  expect(reply.status, reply.text.slice(0, 1000)).toBe(status);
  expect(reply.json.resourceType).toBe('OperationOutcome');
  return reply.json.issue.map(({ details, expression, severity }) => ({
    text: details.text,
    path: expression?.[0],
    fieldCode: details.coding?.[0].code,
    severity,
  }));
}

// Claims and histories as plain data, for the pure functions.
export const DAY = '2026-03-02';
export const NOON = Date.parse(`${DAY}T17:00:00Z`);

/** Made up. */
const MEMBER = {
  clientId: '100',
  carrier: '11',
  group: 'G1',
  firstName: 'Anne',
  lastName: 'Tremblay',
  birthDate: '1956-03-23',
};

export const price = (DrugCost) => ({ DrugCost, Upcharge: 0, ProfFee: 0, CompoundingCharge: 0, SSF: 0 });
export const stating = (paidCents) => ({ earlierPayers: [{ paidCents }] });

export function facts({ member, ...changes } = {}) {
  return {
    iin: '999001',
    pharmacy: 'ON10001',
    kind: 'dispense',
    use: 'claim',
    payee: 'provider',
    traceNumber: '901',
    rxNumber: '700',
    member: { ...MEMBER, ...member },
    product: { code: '09900001' },
    serviceDate: DAY,
    quantity: '30',
    daysSupply: 30,
    submitted: price(5000),
    interventions: [],
    reasons: [],
    earlierPayers: [],
    ...changes,
  };
}

/** An indexed claim that made no entry. Its reference number is 1000 more than its id. */
export function past(id, changes = {}) {
  const { date = DAY } = changes;
  const numbers = { traceNumber: '901', rxNumber: '700', referenceNumber: 1000 + id, date, claimDate: date };
  return {
    id,
    key: `key ${id}`,
    receivedAtMs: NOON,
    kind: 'claim',
    result: 'denied',
    codes: [],
    ...numbers,
    ...changes,
  };
}

/** A claim that was paid 40.00. `changes` go to its facts and to its row. */
export function paid(
  id,
  { reversed = false, amountCents = 4000, date = DAY, writtenAtMs, settledBy, messageId, ...changes } = {},
) {
  const claim = facts(changes);
  const { traceNumber, rxNumber } = claim;
  const row = past(id, { result: 'paid', date, traceNumber, rxNumber, writtenAtMs, settledBy, messageId });
  const { referenceNumber } = row;
  return {
    ...row,
    entry: {
      entryId: id,
      date,
      traceNumber,
      rxNumber,
      referenceNumber,
      amountCents,
      reversed,
      record: { claim },
    },
  };
}

export const pastReversal = (id, changes = {}) =>
  past(id, { kind: 'reversal', result: 'reversed', ...changes });

export function doubt({ key = 'doubt', stage = 'claim-sent', date = DAY, writtenAtMs, ...changes } = {}) {
  const claim = facts(changes);
  return {
    key,
    stage,
    date,
    receivedAtMs: NOON,
    traceNumber: claim.traceNumber,
    rxNumber: claim.rxNumber,
    writtenAtMs,
    claim,
  };
}

export const reversalDoubt = (claimEntryId, changes = {}) => ({
  ...doubt({ key: 'undo', stage: 'reversal-sent' }),
  claim: undefined,
  claimEntryId,
  ...changes,
});

/** Sorts a list of past requests and doubts into a history. */
export const historyOf = (list) => ({
  requests: list.filter((one) => !one.stage),
  doubts: list.filter((one) => one.stage),
});

export const arrival = ({ handled = [], ...changes } = {}) => ({
  key: 'new',
  today: DAY,
  handled: new Set(handled),
  ...changes,
});

import { randomUUID } from 'node:crypto';
import { accumulate } from '../../src/claims/account.js';
import { acceptClaim } from '../../src/claims/decision.js';

export const SCOPE = { iin: '999001', pharmacy: 'PH1' };
export const DAY = '2026-03-02';
export const MARCH = { ...SCOPE, startDate: '2026-03-01', endDate: '2026-03-31' };

export function asked(changes = {}) {
  const key = changes.key ?? randomUUID();
  const request = { format: 'fhir', bytes: Buffer.from(`{"key":${JSON.stringify(key)}}`) };
  return { ...SCOPE, key, event: '01', receivedAtMs: Date.parse(`${DAY}T15:00:00Z`), request, ...changes };
}

export function delivery(changes = {}) {
  return { ...asked(changes), response: changes.response ?? '{"answer":"payé"}' };
}

/** A request that moves no money, to commit. */
export function answered(changes = {}, summary = {}) {
  const query = { kind: 'query', result: 'answered', codes: [], date: DAY, traceNumber: '1' };
  return { delivery: delivery(changes), summary: { ...query, ...summary } };
}

export function intent(changes = {}) {
  return {
    ...asked(changes),
    stage: 'claim-sent',
    language: 'en',
    date: DAY,
    traceNumber: '000042',
    ...changes,
  };
}

/** Starts an attempt on the history as it now stands, unless `seen` is given. */
export async function attempt(ledger, leaving, terms = {}) {
  const seen = terms.seen ?? (await ledger.findHistory(leaving, undefined, true)).seen;
  return await ledger.startAttempt(leaving, { leaseMs: 600_000, checks: 0, checkAtMs: 0, ...terms, seen });
}

export async function intentOf(ledger, id) {
  return (await ledger.findHistory(id, undefined, true)).intents[0];
}

/** The entries of the paid claims that a search finds on `DAY`. */
export async function claimsFound(ledger, scope, search) {
  const { requests } = await ledger.findHistory(
    { ...scope, key: '' },
    { from: DAY, to: DAY, ...search },
    false,
  );
  return requests.flatMap(({ entry }) => entry ?? []);
}

function summaryOf({ kind, date, traceNumber, rxNumber, referenceNumber, serviceDate, claimEntryId }) {
  const ending = kind === 'claim' ? { kind, result: 'paid' } : { kind: 'reversal', result: 'reversed' };
  const numbers = { traceNumber, rxNumber, referenceNumber, claimId: claimEntryId };
  return { ...ending, ...numbers, codes: [], date, claimDate: date, serviceDate };
}

/** A balanced claim that pays its drug cost less a $2 deductible, built on the account as it now stands. */
export async function claimCommit(ledger, facts = {}) {
  const { iin, pharmacy } = { ...SCOPE, ...facts };
  const { key, family, date = DAY, costCents = 1200, carrier, group, payee = 'provider' } = facts;
  const { traceNumber = '000001', rxNumber = '0700', serviceDate = date, daysSupply = 30 } = facts;
  const submitted = { DrugCost: costCents, Upcharge: 0, ProfFee: 0, CompoundingCharge: 0, SSF: 0 };
  const product = { code: '02240000', system: 'http://hl7.org/fhir/NamingSystem/ca-hc-din' };
  const member = {
    clientId: 'C1',
    carrier,
    group,
    firstName: 'Made',
    lastName: 'Upname',
    birthDate: '1970-01-01',
  };
  const shared = { traceNumber, rxNumber, payee, product, serviceDate };
  const lists = { interventions: [], reasons: [], earlierPayers: [] };
  const supply = { kind: 'dispense', use: 'claim', quantity: '30', daysSupply };
  const claim = { iin, pharmacy, ...shared, ...lists, ...supply, member, submitted };
  const { amounts } = acceptClaim(claim, { accepted: submitted, deductibleCents: 200 });
  const effect = family && { family, person: '01', added: { deductible: 200 } };
  const entry = {
    ...shared,
    kind: 'claim',
    date,
    referenceNumber: await ledger.nextReferenceNumber(iin),
    amountCents: amounts.paymentCents,
    carrier,
    group,
    record: { claim, amounts, receipt: {}, account: effect },
  };
  const account = await accountUpdate(ledger, iin, effect, 1);
  return {
    delivery: delivery({ iin, pharmacy, key: key ?? randomUUID() }),
    summary: summaryOf(entry),
    entry,
    account,
  };
}

export async function reversalCommit(ledger, paid, date = paid.date) {
  const { entryId, record, reversed, ...row } = paid;
  const { iin, pharmacy } = record.claim;
  const kind = date === paid.date ? 'reversal' : 'prior-reversal';
  const referenceNumber = await ledger.nextReferenceNumber(iin);
  const entry = { ...row, kind, date, referenceNumber, claimEntryId: entryId };
  return {
    delivery: delivery({ iin, pharmacy, event: '11' }),
    summary: summaryOf(entry),
    entry,
    account: await accountUpdate(ledger, iin, record.account, -1),
  };
}

async function accountUpdate(ledger, iin, effect, sign) {
  if (!effect) return undefined;
  const { version, accumulators } = await ledger.readAccount(iin, effect.family, '2999-12-31');
  return {
    family: effect.family,
    readVersion: version,
    accumulators: accumulate(accumulators, effect.added, sign),
  };
}

async function mustCommit(ledger, commit) {
  if ((await ledger.commit(commit)) !== 'committed') throw new Error('The commit was a conflict');
}

/** Commits a claim and returns it as the ledger finds it. */
export async function pay(ledger, facts = {}) {
  const commit = await claimCommit(ledger, facts);
  await mustCommit(ledger, commit);
  return (await claimsFound(ledger, commit.delivery, { referenceNumber: commit.entry.referenceNumber }))[0];
}

export async function reverse(ledger, paid, date = paid.date) {
  await mustCommit(ledger, await reversalCommit(ledger, paid, date));
}

/** Entries 1 to 4 are claims, 5 reverses 2 and 6 reverses 3 on a later day. Then a query, and a claim in doubt. */
export async function fillLedger(ledger) {
  await pay(ledger, { key: 'first', family: 'FAM-A', carrier: '11', group: 'G1' });
  const second = await pay(ledger, { family: 'FAM-A', costCents: 5200 });
  const third = await pay(ledger, { family: 'FAM-B', pharmacy: 'PH2', costCents: 305 });
  await pay(ledger, { payee: 'subscriber', date: '2026-03-03', rxNumber: 'é\0' });
  await reverse(ledger, second);
  await reverse(ledger, third, '2026-03-04');
  const receivedAtMs = Date.parse('2026-03-05T23:59:59.999Z');
  await ledger.commit(answered({ key: 'query', event: '30', client: 'vendor', receivedAtMs }));
  await attempt(ledger, intent({ key: 'lost' }));
  await ledger.endAttempt({ ...SCOPE, key: 'lost' }, 1, 0);
}

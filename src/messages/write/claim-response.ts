import { type Claim, COMPONENTS, previouslyPaid, sumComponents } from '../../claims/claim.js';
import { alertCodes, type Decision, responseCodes } from '../../claims/decision.js';
import { type Cents, formatCents } from '../../claims/money.js';
import { SHARE_CATEGORIES, TOTAL_CATEGORIES, type TotalCategory } from '../categories.js';
import { PCS_PROFILE, SYSTEM } from '../systems.js';
import {
  concept,
  type Draft,
  money,
  newId,
  optionalConcept,
  PAID_IN_FULL,
  PHARMACY_CLAIM,
  referTo,
  uuidIdentifier,
  uuidIn,
} from './elements.js';
import { constant, RawJson, raw, writeJson } from './json.js';
import { writeCoverage, writePatient } from './member.js';
import { type ResponseContext, type Stamp, writeResponse } from './response.js';

interface AmountRow {
  cents: Cents;
  json: RawJson;
}

type RowWriter = (cents: Cents) => AmountRow;

const PRIOR_META = constant({ profile: [`${PCS_PROFILE}profile-claim-response-prior`] });
const STATUS_CATEGORY = constant(concept(SYSTEM.ownAdjudication, 'ResponseStatus'));
const CODE_CATEGORY = constant(concept(SYSTEM.category, 'ResponseCodes'));
const ALERT_CATEGORY = constant(concept(SYSTEM.category, 'ClinicalAlertCode'));
const COMPONENT_ROWS = COMPONENTS.map((code) => [code, rowWriter(SYSTEM.category, code)] as const);
const SHARE_ROWS = Object.entries(SHARE_CATEGORIES).map(
  ([code, name]) => [name, rowWriter(SYSTEM.category, code)] as const,
);
const TOTAL_ROWS = Object.entries(TOTAL_CATEGORIES).map(
  ([code, system]) => [code as TotalCategory, rowWriter(system, code)] as const,
);

export function writeClaimResponse(
  context: ResponseContext,
  claim: Claim,
  decision: Decision,
  stamp: Stamp,
): string {
  const { systems, adjudicatorName } = context;
  // They keep the request's UUIDs, so that the pharmacy can pair them up.
  const patientId = uuidIn(context.request.patientUrl) ?? newId();
  const coverageId = uuidIn(context.request.coverageUrl);
  const patient = writePatient(patientId, claim.member, systems);
  const ownCoverageId = coverageId === undefined || coverageId === patientId ? newId() : coverageId;
  const coverage = writeCoverage(ownCoverageId, claim.member, patient, systems, adjudicatorName);
  const codes = codeRows(decision);
  const amounts = itemRows(claim, decision);
  const totals = totalRows(claim, decision);
  const notes = decision.findings.map(({ note }) => note).filter((note) => note !== undefined);
  const id = newId();
  const priorId = newId();
  const response = {
    resourceType: 'ClaimResponse',
    id,
    language: context.envelope.language === 'fr' ? 'fr' : undefined,
    identifier: [
      { system: systems.referenceNumber, value: String(stamp.referenceNumber) },
      uuidIdentifier(id),
    ],
    status: 'active',
    type: PHARMACY_CLAIM,
    subType: optionalConcept(SYSTEM.planType, decision.planType),
    use: claim.use,
    patient: referTo(patient),
    created: stamp.now.timestamp,
    insurer: raw({ identifier: { system: systems.iin, value: claim.iin }, display: adjudicatorName }),
    request: { identifier: { system: systems.traceNumber, value: claim.traceNumber } },
    outcome: decision.outcome,
    disposition: decision.outcome === 'complete' ? 'accepted' : 'rejected',
    payeeType: concept(SYSTEM.payeeType, decision.payee),
    item: [{ itemSequence: 1, adjudication: [...codes, ...amounts.map((row) => row.json)] }],
    total: totals.map((row) => row.json),
    payment: raw({ type: PAID_IN_FULL, amount: money(decision.amounts.paymentCents) }),
    processNote: notes.map(noteRow),
    insurance: [
      { sequence: 1, focal: true, coverage: referTo(coverage), claimResponse: referTo({ id: priorId }) },
    ],
  };
  // The next payer gets the figures, and not our identifiers, notes or coverage. The copy points at no other
  // entry, so it can go into the next claim's Bundle as it is.
  const prior: Draft = {
    resourceType: 'ClaimResponse',
    id: priorId,
    meta: PRIOR_META,
    status: response.status,
    type: response.type,
    subType: response.subType,
    use: response.use,
    patient: { type: 'Patient', identifier: uuidIdentifier(patient.id) },
    created: response.created,
    insurer: response.insurer,
    outcome: response.outcome,
    disposition: response.disposition,
    payeeType: response.payeeType,
    item: [{ itemSequence: 1, adjudication: [...codes, ...withoutZeros(amounts)] }],
    total: withoutZeros(totals),
    payment: response.payment,
  };
  return writeResponse(context, stamp, response, [patient, coverage, prior]);
}

function noteRow(text: string, index: number): RawJson {
  return new RawJson(`{"number":${index + 1},"type":"display","text":${writeJson(text)}}`);
}

function codeRows({ status, findings }: Decision): RawJson[] {
  const row = (category: RawJson, system: string, code: string): RawJson =>
    new RawJson(`{"category":${category.text},"reason":${concept(system, code).text}}`);
  return [
    row(STATUS_CATEGORY, SYSTEM.responseStatus, status),
    ...responseCodes(findings).map((code) => row(CODE_CATEGORY, SYSTEM.responseCode, code)),
    ...alertCodes(findings).map((code) => row(ALERT_CATEGORY, SYSTEM.alertCode, code)),
  ];
}

// One left out is zero. The guide's service response has no drug amounts, and few plans pay an incentive.
function itemRows(claim: Claim, { amounts }: Decision): AmountRow[] {
  const rows: AmountRow[] = [];
  for (const [component, write] of COMPONENT_ROWS) {
    const cents = amounts.accepted[component];
    if (cents > 0 || claim.kind === 'dispense' || component === 'ProfFee') rows.push(write(cents));
  }
  for (const [name, write] of SHARE_ROWS) {
    if (amounts[name] > 0 || name !== 'genericIncentiveCents') rows.push(write(amounts[name]));
  }
  return rows;
}

function totalRows(claim: Claim, { amounts }: Decision): AmountRow[] {
  const totals: Record<TotalCategory, Cents> = {
    submitted: sumComponents(claim.submitted),
    eligible: amounts.eligibleCents,
    benefit: amounts.benefitCents,
    PreviouslyPaid: previouslyPaid(claim),
    OverMaximum: amounts.overMaximumCents,
    Absorbed: amounts.absorbedCents,
    PatientPays: amounts.patientPaysCents,
  };
  return TOTAL_ROWS.map(([category, write]) => write(totals[category]));
}

function withoutZeros(rows: AmountRow[]): RawJson[] {
  return rows.filter((row) => row.cents > 0).map((row) => row.json);
}

// These rows are most of every response, so all but the amount is written once, and joined into one flat string.
function rowWriter(system: string, code: string): RowWriter {
  const opening = ['{"category":', writeJson(concept(system, code)), ',"amount":{"value":'].join('');
  return (cents) => ({ cents, json: new RawJson(`${opening}${formatCents(cents)},"currency":"CAD"}}`) });
}

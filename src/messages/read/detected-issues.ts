import { type MitigatedIssue, type Product, restoreLeadingZeros } from '../../claims/claim.js';
import { SYSTEM } from '../systems.js';
import type { ClaimParts } from './claim-parts.js';
import { type Field, freeText } from './fields.js';
import type { Resource } from './message.js';
import type { Reading } from './reading.js';
import { codeAt } from './slot.js';
import { medicationCodeAt, productCodeAt } from './supply.js';

const MAX_DETECTED_ISSUES = 50;
const MAX_IMPLICATED = 20;
const WITHDRAWN = ['cancelled', 'entered-in-error'];
const ISSUE_CODE = freeText('detected issue’s code');
const PRODUCT: Field = { label: 'implicated product', place: 'a medication code' };

/** The drug use problems that were dealt with. Each can override a check, so it must be about this patient. */
export function readMitigatedIssues(
  reading: Reading,
  parts: ClaimParts,
  claimed: Product | undefined,
): MitigatedIssue[] | undefined {
  const issues = reading.message.resourcesAndContained('DetectedIssue');
  if (issues.length === 0) return undefined;
  const extra = issues[MAX_DETECTED_ISSUES];
  if (extra) return reading.fault(`Send at most ${MAX_DETECTED_ISSUES} detected issues.`, extra);
  const mitigated = issues.flatMap((issue) => {
    checkPatient(reading, issue, parts.patient);
    const products = readImplicated(reading, issue, parts.prescription, claimed);
    if (!issue.mitigation || products.length === 0 || WITHDRAWN.includes(issue.status)) return [];
    return { code: reading.textAt(ISSUE_CODE, codeAt(issue.code, SYSTEM.actCode)), products };
  });
  return mitigated.length > 0 ? mitigated : undefined;
}

function checkPatient(reading: Reading, issue: fhir4.DetectedIssue, patient?: fhir4.Patient): void {
  if (!issue.patient || !patient || refersTo(reading, issue.patient, issue, patient)) return;
  const message =
    'This detected issue is not about the claim’s patient. Refer to that Patient, or leave it out.';
  reading.fault(message, issue, 'patient', { type: 'business-rule' });
}

function readImplicated(
  reading: Reading,
  issue: fhir4.DetectedIssue,
  prescription: fhir4.MedicationRequest | undefined,
  claimed: Product | undefined,
): string[] {
  const references = issue.implicated?.slice(0, MAX_IMPLICATED + 1) ?? [];
  const targets = references.map((reference) =>
    prescription && refersTo(reading, reference, issue, prescription)
      ? prescription
      : reading.target(reference, issue),
  );
  if (references.length > MAX_IMPLICATED) {
    reading.fault(`A detected issue implicates at most ${MAX_IMPLICATED} things.`, issue, 'implicated');
  } else if (issue.implicated && !targets.some((target) => target?.resourceType === 'MedicationRequest')) {
    const message =
      'A detected issue implicates a prescription. Refer to its MedicationRequest in the Bundle.';
    reading.fault(message, issue, 'implicated', { type: 'business-rule' });
  }
  // What was dispensed for the claim's own prescription may be a generic of what it names.
  const codes = targets.flatMap((target) =>
    target && target === prescription ? (claimed?.code ?? []) : (productOf(reading, target) ?? []),
  );
  return [...new Set(codes)];
}

function productOf(reading: Reading, resource: Resource | undefined): string | undefined {
  const slot =
    resource?.resourceType === 'MedicationRequest' ||
    resource?.resourceType === 'MedicationDispense' ||
    resource?.resourceType === 'MedicationStatement'
      ? medicationCodeAt(reading, resource)
      : productCodeAt(resource?.resourceType === 'Medication' ? resource.code : undefined);
  const code = reading.textAt(PRODUCT, slot);
  return code && restoreLeadingZeros(code);
}

function refersTo(
  reading: Reading,
  reference: fhir4.Reference,
  from: Resource,
  wanted: fhir4.Patient | fhir4.MedicationRequest,
): boolean {
  if (reference.reference !== undefined) return reading.target(reference, from) === wanted;
  const { system, value } = reference.identifier ?? {};
  return (
    value !== undefined &&
    (wanted.identifier ?? []).some((one) => one.system === system && one.value === value)
  );
}

import type { Fill } from '../../../claims/account.js';
import { interventionFor, type Overridable } from '../../../claims/codes.js';
import type { Finding } from '../../../claims/decision.js';
import type { Case, Listing } from './model.js';

export interface Review extends Case {
  product: Listing | undefined;
  /** The patient's own live fills, at any pharmacy. */
  fills: Fill[];
}

export interface Verdict {
  refuses: boolean;
  findings: Finding[];
}

/** One check of a claim. It returns nothing when it has nothing to say. */
export type Edit = (review: Review) => Verdict | undefined;

export function refuse(finding: Finding): Verdict {
  return { refuses: true, findings: [finding] };
}

export function refuseUnlessOverridden(
  edit: Overridable,
  { claim, voice }: Review,
  finding: Finding,
): Verdict {
  const intervention = interventionFor(edit, claim);
  if (!intervention) return refuse(finding);
  return { refuses: false, findings: [voice.note('overridden', { code: finding.code ?? '', intervention })] };
}

/** A code with its note in both languages. `{name}` stands for a figure. */
export interface CodeDefinition {
  code: string;
  /** A drug use alert, as opposed to a response code. */
  alert?: boolean;
  /** `sourced`: seen in the guide or a payer's or vendor's page. `recalled`: from memory, unverified. */
  evidence: 'sourced' | 'recalled' | 'inferred';
  en: string;
  fr: string;
}

/** Every code that the gateway itself gives, by the name under which configuration can replace it. */
export const RESPONSE_CODES = {
  noClaimToReverse: {
    code: 'A8',
    evidence: 'recalled',
    en: 'No paid claim of this pharmacy matches, so nothing was reversed.',
    fr: 'Aucune demande payée de cette pharmacie ne correspond; rien n’a été annulé.',
  },
  alreadyReversed: {
    code: 'A9',
    evidence: 'sourced',
    en: 'The claim was already reversed.',
    fr: 'La demande a déjà été annulée.',
  },
  ambiguousReversal: {
    code: 'A7',
    evidence: 'sourced',
    en: '{count} claims match. Send the reference number of the one to reverse.',
    fr: '{count} demandes correspondent. Envoyez le numéro de référence de celle à annuler.',
  },
} as const satisfies Record<string, CodeDefinition>;

export type CodeName = keyof typeof RESPONSE_CODES;

import { type CodeDefinition, type CodeName, RESPONSE_CODES } from './codes.js';
import type { Finding } from './decision.js';
import type { Language } from './envelope.js';

export type CodeOverrides = Partial<Record<CodeName, { code?: string; en?: string; fr?: string }>>;

export type Figures = Record<string, string | number>;

/** The response codes of one adjudicator: ours, with its overrides. */
export class CodeTable {
  readonly #overrides: CodeOverrides;

  constructor(overrides: CodeOverrides = {}) {
    this.#overrides = overrides;
  }

  /** Whether the adjudicator's findings hold the code that this name stands for. */
  isAmong(findings: Finding[], name: CodeName): boolean {
    const { code } = this.finding(name, 'en');
    return findings.some((finding) => finding.code === code);
  }

  finding(name: CodeName, language: Language, figures: Figures = {}): Finding {
    const ours: CodeDefinition = RESPONSE_CODES[name];
    const theirs = this.#overrides[name];
    const code = theirs?.code ?? this.#overrides[ours.variantOf as CodeName]?.code ?? ours.code;
    const note = fillIn(theirs?.[language] ?? ours[language], figures);
    return ours.alert ? { code, alert: true, note } : { code, note };
  }
}

/** Each wording that was used, as words and figure names by turns. */
const pieces = new Map<string, string[]>();

/** Puts each figure in its `{name}`. */
export function fillIn(wording: string, figures: Figures): string {
  let parts = pieces.get(wording);
  if (!parts) {
    parts = wording.split(/\{(\w+)\}/);
    pieces.set(wording, parts);
  }
  let text = parts[0] ?? '';
  for (let index = 1; index < parts.length; index += 2) {
    const name = parts[index] ?? '';
    text += `${figures[name] ?? `{${name}}`}${parts[index + 1]}`;
  }
  return text;
}

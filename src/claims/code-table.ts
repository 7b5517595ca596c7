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

  finding(name: CodeName, language: Language, figures: Figures = {}): Finding {
    const definition: CodeDefinition = { ...RESPONSE_CODES[name], ...this.#overrides[name] };
    const note = fillIn(definition[language], figures);
    return definition.alert ? { code: definition.code, alert: true, note } : { code: definition.code, note };
  }
}

/** Puts each figure in its `{name}`. */
export function fillIn(wording: string, figures: Figures): string {
  return wording.replace(/\{(\w+)\}/g, (slot, key) => String(figures[key] ?? slot)).trimEnd();
}

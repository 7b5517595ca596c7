import type { Evaluate } from '../fhirpath/values.js';

export interface Invariant {
  key: string;
  severity: 'error' | 'warning';
  human: string;
  expression: string;
  /** Whether an empty result passes. HL7's validator demands true, but R4 wrote most of its own otherwise. */
  emptyPasses: boolean;
  /** Compiled on first use. */
  evaluate: Evaluate | undefined;
}

/** Checked in code, except dom-6 (have a narrative), which is only advice. */
const NATIVE = /^(?:ele-1|ext-1|ref-1|dom-[2-6]|txt-[12]|bdl-(?:[1-9]|1[012]))$/;

/** R4's invariants that are empty when the element that they demand is missing. */
const EMPTY_FAILS = new Set('drt-1 opd-2 opd-3 que-13 ras-1 sdf-1 sdf-21 vsd-9'.split(' '));

/** Where R4's expression does not say what its own sentence says. */
const CORRECTIONS = new Map<string, (expression: string) => string>([
  ['que-7', (expression) => expression.replace('Boolean', 'boolean')],
  ['que-12', (expression) => expression.replace('> 2', '> 1')],
  ['eld-19', (expression) => expression.replace('matches(', 'matchesFull(')],
  ['eld-20', (expression) => expression.replace('matches(', 'matchesFull(')],
  [
    'tim-9',
    () => "offset.empty() or (when.exists() and when.all(($this in ('C' | 'CM' | 'CD' | 'CV')).not()))",
  ],
]);

export function invariantsOf(element: fhir4.ElementDefinition, fromR4: boolean): Invariant[] {
  return (element.constraint ?? []).flatMap(({ key, severity, human, expression }) => {
    if (!expression || NATIVE.test(key)) return [];
    return {
      key,
      severity,
      human: human ?? expression,
      expression: (fromR4 && CORRECTIONS.get(key)?.(expression)) || expression,
      emptyPasses: fromR4 && !EMPTY_FAILS.has(key),
      evaluate: undefined,
    };
  });
}

import type { Invariant } from '../definitions/invariant.js';
import { compileExpression } from '../fhirpath/compile.js';
import { FhirPathError, type Items, plainValue, Scope } from '../fhirpath/values.js';
import type { Finding } from '../issue.js';
import type { Node } from '../node.js';
import type { Run } from '../run.js';

/** `source` names the profile that makes them, if R4 does not. `extension` is `%extension` in a context invariant. */
export function checkInvariants(
  run: Run,
  node: Node,
  invariants: Invariant[],
  source?: Partial<Finding>,
  extension?: Node,
): void {
  const scope = new Scope(run, node, extension);
  for (const invariant of invariants) {
    const { key, severity, human } = invariant;
    if (severity !== 'error' && !run.wantsWarnings) continue;
    try {
      invariant.evaluate ??= compileExpression(invariant.expression);
      if (holds(invariant.evaluate(node, scope), invariant)) continue;
      const message = `Rule ${key} is broken: ${human.replace(/\.$/, '')}. Change the element to meet it.`;
      run.report(severity, node, { kind: 'invariant', message, invariant: key, ...source });
    } catch (error) {
      if (!(error instanceof FhirPathError)) throw error;
      const message = `Rule ${key} (${human}) could not be evaluated: ${error.message}. Check the element and the rule.`;
      const finding: Finding = { kind: 'unchecked', message, invariant: key, ...source };
      run.report(source && error.blames === 'data' ? severity : 'warning', node, finding);
    }
  }
}

function holds(result: Items, { emptyPasses }: Invariant): boolean {
  const first = result[0];
  return first === undefined ? emptyPasses : result.length > 1 || plainValue(first) !== false;
}

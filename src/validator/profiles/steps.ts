// The paths of discriminators, which are a small part of FHIRPath: https://hl7.org/fhir/R4/fhirpath.html#simple
import { intern } from '../definitions/types.js';
import { type Expression, parseExpression } from '../fhirpath/parse.js';
import { isObject, type Node } from '../node.js';
import type { Run } from '../run.js';

export type Step =
  | { is: 'member'; name: string }
  | { is: 'type'; name: string }
  | { is: 'extension'; url: string }
  | { is: 'resolve' };

export function parseSteps(path: string): Step[] {
  try {
    return stepsOf(parseExpression(path.replaceAll('[x]', '')));
  } catch {
    throw new Error(`the discriminator path "${path}" is not one that FHIR allows`);
  }
}

function stepsOf(expression: Expression | undefined): Step[] {
  if (!expression || (expression.is === 'variable' && expression.name === '$this')) return [];
  if (expression.is === 'member')
    return [...stepsOf(expression.input), { is: 'member', name: intern(expression.name) }];
  if (expression.is !== 'call') throw new SyntaxError();
  const {
    name,
    input,
    args: [argument],
  } = expression;
  const before = stepsOf(input);
  if (name === 'resolve') return [...before, { is: 'resolve' }];
  if (name === 'extension' && argument?.is === 'literal')
    return [...before, { is: 'extension', url: String(argument.value) }];
  if ((name === 'ofType' || name === 'as') && argument?.is === 'member')
    return [...before, { is: 'type', name: argument.name }];
  throw new SyntaxError();
}

export function follow(run: Run, node: Node, step: Step): readonly Node[] {
  switch (step.is) {
    case 'member':
      return node.all(step.name);
    case 'type':
      return node.type.names.has(step.name) ? [node] : [];
    case 'extension':
      return node.all('extension').filter((one) => one.text('url') === step.url);
    case 'resolve': {
      const target = run.resolver.follow(node);
      return target ? [target] : [];
    }
  }
}

/** Follows steps in plain JSON, such as a pattern. */
export function followInValue(value: unknown, [step, ...rest]: Step[]): unknown[] {
  if (value === undefined || step?.is === 'resolve') return [];
  if (!step) return [value];
  if (step.is === 'type') return followInValue(value, rest);
  if (!isObject(value)) return [];
  const items = [step.is === 'member' ? memberOf(value, step.name) : value.extension].flat();
  const chosen = step.is === 'member' ? items : items.filter((one) => isObject(one) && one.url === step.url);
  return chosen.flatMap((item) => followInValue(item, rest));
}

function memberOf(object: Record<string, unknown>, name: string): unknown {
  const key =
    name in object ? name : Object.keys(object).find((one) => name === 'value' && one.startsWith(name));
  return key && object[key];
}

// Compiles FHIRPath to closures over typed nodes. What is not covered goes to fhirpath.js.
import { intern } from '../definitions/types.js';
import { addChildren, type Node } from '../node.js';
import { compileFallback } from './fallback.js';
import { EAGER_FUNCTIONS, LAZY_FUNCTIONS } from './functions.js';
import { compileOperator } from './operators.js';
import { UCUM } from './order.js';
import { type Expression, parseExpression, typeNameOf, Unsupported } from './parse.js';
import { remembering } from './remember.js';
import { TEXT_FUNCTIONS } from './text-functions.js';
import {
  EMPTY,
  type Evaluate,
  type Item,
  type Items,
  isOfType,
  optional,
  single,
  toText,
  truth,
} from './values.js';

export function compileExpression(text: string): Evaluate {
  return compileNatively(text) ?? compileFallback(text);
}

export function compileNatively(text: string): Evaluate | undefined {
  try {
    return compile(parseExpression(text));
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

const constant =
  (items: Items): Evaluate =>
  () =>
    items;
const THIS: Evaluate = (self) => optional(self);

const VARIABLES = new Map<string, Evaluate>(
  Object.entries({
    $this: THIS,
    $index: (_, { index }) => [index],
    $total: (_, { total }) => total,
    '%context': (_, { context }) => [context],
    '%resource': (_, { owner }) => [owner.resource()],
    '%rootResource': (_, { owner }) => [owner.rootResource()],
    '%extension': (_, { extension }) => optional(extension),
    '%ucum': constant([UCUM]),
    '%sct': constant(['http://snomed.info/sct']),
    '%loinc': constant(['http://loinc.org']),
  } satisfies Record<string, Evaluate>),
);

function compile(expression: Expression | undefined): Evaluate {
  return expression ? remembering(expression, compileStep(expression)) : THIS;
}

function compileStep(expression: Expression): Evaluate {
  switch (expression.is) {
    case 'literal':
      return constant(optional(expression.value));
    case 'variable':
      return VARIABLES.get(expression.name) ?? unsupported();
    case 'member':
      return compileMember(expression.input, intern(expression.name));
    case 'call':
      return compileCall(compile(expression.input), expression.name, expression.args);
    case 'operator':
      return compileOperator(expression.name, compile(expression.left), compile(expression.right));
  }
}

function unsupported(): never {
  throw new Unsupported();
}

function compileMember(input: Expression | undefined, name: string): Evaluate {
  if (!input && /^[A-Z]/.test(name))
    return (self) => (self !== undefined && isOfType(self, name) ? [self] : EMPTY);
  const addMembers = (item: Item | undefined, found: Item[]): Item[] => {
    if (typeof item !== 'object') return found;
    const element = item.type.elements.get(name);
    return element ? addChildren(item, element, found) : addByOtherName(item, name, found);
  };
  const from = input && compile(input);
  return (self, scope) => {
    const found: Item[] = [];
    if (from) for (const item of from(self, scope)) addMembers(item, found);
    else addMembers(self, found);
    scope.run.spendSteps(found.length + 1);
    return found;
  };
}

/** Profiles also write a choice as in JSON (`valueQuantity`), and ask a primitive for its `value`. */
function addByOtherName(node: Node, name: string, found: Item[]): Item[] {
  if (node.type.format && name === 'value' && node.value !== undefined) found.push(node.value as Item);
  const field = node.type.fields.get(name);
  for (const child of field ? node.all(field.element.name) : []) if (child.field === field) found.push(child);
  return found;
}

function compileCall(input: Evaluate, name: string, written: Expression[]): Evaluate {
  if (name === 'is' || name === 'as' || name === 'ofType')
    return compileTypeTest(input, name, typeNameOf(written[0]));
  const args = written.map(compile);
  const lazy = LAZY_FUNCTIONS.get(name);
  if (lazy) return (self, scope) => lazy(input(self, scope), scope, args, self);
  const [first, second] = args;
  const eager = EAGER_FUNCTIONS.get(name);
  if (eager) return (self, scope) => eager(input(self, scope), first ? first(self, scope) : EMPTY, scope);
  const onText = TEXT_FUNCTIONS.get(name) ?? unsupported();
  return (self, scope) => {
    const text = toText(input(self, scope));
    if (text === undefined) return EMPTY;
    const one = first ? toText(first(self, scope)) : '';
    const other = second ? toText(second(self, scope)) : '';
    return one === undefined || other === undefined ? EMPTY : optional(onText(text, one, other));
  };
}

function compileTypeTest(input: Evaluate, name: string, type: string): Evaluate {
  if (name !== 'is') return (self, scope) => input(self, scope).filter((item) => isOfType(item, type));
  return (self, scope) => {
    const item = single(input(self, scope));
    return item === undefined ? EMPTY : truth(isOfType(item, type));
  };
}

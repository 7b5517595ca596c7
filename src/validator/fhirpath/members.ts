import { ElementFinder } from '../definitions/types.js';
import { childrenOf, hasChild, type Node } from '../node.js';
import type { Expression } from './parse.js';
import { EMPTY, type Evaluate, type Item, type Items, isOfType, truth } from './values.js';

export function compileMember(input: Evaluate | undefined, name: string): Evaluate {
  if (!input && /^[A-Z]/.test(name))
    return (self) => (self !== undefined && isOfType(self, name) ? [self] : EMPTY);
  const finder = new ElementFinder(name);
  return (self, scope) => {
    const items = input?.(self, scope);
    const found =
      items && items.length > 1 ? membersOfAll(items, finder) : membersOf(items ? items[0] : self, finder);
    scope.run.spendSteps(found.length + (items?.length ?? 1));
    return found;
  };
}

function membersOfAll(items: Items, finder: ElementFinder): Items {
  const found: Item[] = [];
  for (const item of items) for (const member of membersOf(item, finder)) found.push(member);
  return found;
}

function membersOf(item: Item | undefined, finder: ElementFinder): Items {
  if (typeof item !== 'object') return EMPTY;
  const element = finder.in(item.type);
  return element ? childrenOf(item, element) : byOtherName(item, finder.name);
}

/** Profiles also write a choice as in JSON (`valueQuantity`), and ask a primitive for its `value`. */
function byOtherName(node: Node, name: string): Items {
  if (node.type.format && name === 'value' && node.value !== undefined) return [node.value as Item];
  const field = node.type.fields.get(name);
  return field ? node.all(field.element.name).filter((child) => child.field === field) : EMPTY;
}

/** Most invariants are made of `name.exists()`, `name.empty()` and `name = 'text'`. Those need no nodes. */
export function withShortcut(expression: Expression, general: Evaluate): Evaluate {
  if (
    expression.is === 'call' &&
    expression.args.length === 0 &&
    ['exists', 'empty'].includes(expression.name)
  ) {
    const finder = ownMember(expression.input);
    return finder ? presence(finder, expression.name === 'exists', general) : general;
  }
  if (expression.is === 'operator' && expression.name === '=' && expression.right.is === 'literal') {
    const finder = ownMember(expression.left);
    const { value } = expression.right;
    return finder && typeof value === 'string' ? textEquality(finder, value, general) : general;
  }
  return general;
}

/** An operand of the form `name` that is a number needs no node either. */
export function asOperand(expression: Expression | undefined, general: Evaluate): Evaluate {
  const finder = ownMember(expression);
  if (!finder) return general;
  return (self, scope) => {
    const value = ownValue(self, finder);
    return typeof value === 'number' ? [value] : general(self, scope);
  };
}

function ownValue(self: Item | undefined, finder: ElementFinder): unknown {
  const element = typeof self === 'object' && finder.in(self.type);
  return element && self.members?.[element.name];
}

function ownMember(expression: Expression | undefined): ElementFinder | undefined {
  return expression?.is === 'member' && !expression.input ? new ElementFinder(expression.name) : undefined;
}

function presence(finder: ElementFinder, wanted: boolean, general: Evaluate): Evaluate {
  return (self, scope) => {
    const element = typeof self === 'object' && finder.in(self.type);
    return element ? truth(hasChild(self, element) === wanted) : general(self, scope);
  };
}

function textEquality(finder: ElementFinder, text: string, general: Evaluate): Evaluate {
  return (self, scope) => {
    const value = ownValue(self, finder);
    return typeof value === 'string' ? truth(value === text) : general(self, scope);
  };
}

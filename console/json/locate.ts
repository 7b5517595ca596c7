import { closerOf, type JsonNode, parseTree } from './tree.js';

/** An index, or a name that is not a function's. Arguments, as in `ofType(Money)`, name no element. */
const STEP = /\[(\d+)\]|\.`?(\w+)`?(\([^)]*\))?/g;

/**
 * The line, from 1, of each issue's expression. An element that is missing falls to the nearest one that should hold
 * it. In a text that is not JSON, every issue is at the place where it stops being JSON.
 */
export function linesOf(text: string, expressions: (string | undefined)[]): (number | undefined)[] {
  const parsed = parseTree(text);
  return expressions.map((expression) => {
    if (!parsed.root) return lineAt(text, parsed.brokenAt);
    if (expression === undefined) return undefined;
    const { key, first } = follow(parsed.root, expression);
    return lineAt(text, (key ?? first).offset);
  });
}

/** The text with another string at this place, or undefined when no string is there. */
export function withString(text: string, expression: string, value: string): string | undefined {
  const { root } = parseTree(text);
  const token = root && follow(root, expression).first;
  if (token?.kind !== 'string') return undefined;
  return text.slice(0, token.offset) + JSON.stringify(value) + text.slice(token.offset + token.text.length);
}

function follow(root: JsonNode, expression: string): JsonNode {
  let node = root;
  for (const [, index, name = '', call] of expression.matchAll(STEP)) {
    if (call) continue;
    const child = index === undefined ? member(node, name) : item(node, Number(index));
    if (!child) break;
    node = child;
  }
  return node;
}

// FHIRPath makes no difference between one value and a list of one.
function item(node: JsonNode, index: number): JsonNode | undefined {
  if (closerOf(node) === ']') return node.children[index];
  return index === 0 ? node : undefined;
}

// Of a key that is given twice, the last counts. FHIRPath says `serviced` for `servicedDate`.
function member(node: JsonNode, name: string): JsonNode | undefined {
  const members = item(node, 0)?.children ?? [];
  const choice = new RegExp(`^"(_${name}"|${name}[A-Z])`);
  return (
    members.findLast(({ key }) => key?.text === `"${name}"`) ??
    members.find(({ key }) => choice.test(key?.text ?? ''))
  );
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

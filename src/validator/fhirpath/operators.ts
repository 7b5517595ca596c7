import { Unsupported } from './parse.js';
import {
  areEqual,
  compare,
  decimal,
  distinct,
  EMPTY,
  type Evaluate,
  FALSE,
  type Items,
  includes,
  plainValue,
  single,
  TRUE,
  toBoolean,
  toNumber,
  toText,
  truth,
} from './values.js';

type Operator = (left: Items, right: Items) => Items;

function equal(left: Items, right: Items): boolean | undefined {
  if (left.length === 0 || right.length === 0) return undefined;
  if (left.length !== right.length) return false;
  for (let index = 0; index < left.length; index++) {
    const same = areEqual(left[index] ?? '', right[index] ?? '');
    if (!same) return same;
  }
  return true;
}

function ordering(accepts: (order: number) => boolean): Operator {
  return (left, right) => {
    const one = single(left);
    const other = single(right);
    const order = one === undefined || other === undefined ? undefined : compare(one, other);
    return order === undefined ? EMPTY : truth(accepts(order));
  };
}

function arithmetic(calculate: (left: number, right: number) => number): Operator {
  return (left, right) => {
    const one = toNumber(left);
    const other = toNumber(right);
    return one === undefined || other === undefined ? EMPTY : decimal(calculate(one, other));
  };
}

const addNumbers = arithmetic((left, right) => left + right);

function add(left: Items, right: Items): Items {
  const one = plainValue(left[0]);
  if (typeof one !== 'string') return addNumbers(left, right);
  const other = toText(right);
  return other === undefined ? EMPTY : [toText(left) + other];
}

function isIn(left: Items, right: Items): Items {
  const item = single(left);
  return item === undefined ? EMPTY : truth(includes(right, item));
}

const OPERATORS = new Map<string, Operator>(
  Object.entries({
    '=': (left, right) => truth(equal(left, right)),
    '!=': (left, right) => {
      const same = equal(left, right);
      return same === undefined ? EMPTY : truth(!same);
    },
    '<': ordering((order) => order < 0),
    '<=': ordering((order) => order <= 0),
    '>': ordering((order) => order > 0),
    '>=': ordering((order) => order >= 0),
    '+': add,
    '-': arithmetic((left, right) => left - right),
    '*': arithmetic((left, right) => left * right),
    '/': arithmetic((left, right) => left / right),
    div: arithmetic((left, right) => Math.trunc(left / right)),
    mod: arithmetic((left, right) => left % right),
    '&': (left, right) => [(toText(left) ?? '') + (toText(right) ?? '')],
    '|': (left, right) => distinct(left.concat(right)),
    in: isIn,
    contains: (left, right) => isIn(right, left),
    xor: (left, right) => {
      const one = toBoolean(left);
      const other = toBoolean(right);
      return one === undefined || other === undefined ? EMPTY : truth(one !== other);
    },
  } satisfies Record<string, Operator>),
);

/** Three-valued logic in which one value on either side settles the result, so the right may not be needed. */
function shortCircuit(left: Evaluate, right: Evaluate, leftSettles: boolean, result: boolean): Evaluate {
  const [settled, opposite] = result ? [TRUE, FALSE] : [FALSE, TRUE];
  return (self, scope) => {
    const one = toBoolean(left(self, scope));
    if (one === leftSettles) return settled;
    const other = toBoolean(right(self, scope));
    if (other === result) return settled;
    return one === undefined || other === undefined ? EMPTY : opposite;
  };
}

export function compileOperator(name: string, left: Evaluate, right: Evaluate): Evaluate {
  if (name === 'or') return shortCircuit(left, right, true, true);
  if (name === 'and') return shortCircuit(left, right, false, false);
  if (name === 'implies') return shortCircuit(left, right, false, true);
  const operate = OPERATORS.get(name);
  if (!operate) throw new Unsupported();
  return (self, scope) => operate(left(self, scope), right(self, scope));
}

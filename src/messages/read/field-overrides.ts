import { createRequire } from 'node:module';
import type * as FhirPath from 'fhirpath';
import { CLAIM_FIELDS, type ClaimFieldName, type Field } from './fields.js';
import type { Message, Resource } from './message.js';

export type FieldExpressions = Partial<Record<ClaimFieldName, string>>;

/** Finds a field's values in a message whose focus is given. */
export type FieldOverride = (message: Message, focus: Resource | undefined) => unknown[];

export type FieldOverrides = ReadonlyMap<Field, FieldOverride>;

const require = createRequire(import.meta.url);

export function compileOverrides(expressions: FieldExpressions): FieldOverrides {
  const entries = Object.entries(expressions) as [ClaimFieldName, string][];
  return new Map(entries.map(([name, expression]) => [CLAIM_FIELDS[name], compileOverride(expression)]));
}

/** The expression starts at the Bundle and may use `%header` and `%focus`. Throws when it does not parse. */
export function compileOverride(expression: string): FieldOverride {
  // fhirpath takes a fifth of a second to load, and most gateways override nothing.
  const fhirpath: typeof FhirPath = require('fhirpath');
  const model: FhirPath.Model = require('fhirpath/fhir-context/r4');
  let current: Message | undefined;
  // The library's own resolve() fetches. Ours stays inside the message.
  const resolve = {
    fn: (references: (fhir4.Reference | string)[]) => references.flatMap((one) => resolveIn(current, one)),
    arity: { 0: [] },
  };
  const evaluate = fhirpath.compile(expression, model, {
    async: false,
    traceFn: () => {},
    userInvocationTable: { resolve },
  });
  return (message, focus) => {
    current = message;
    try {
      return evaluate(message.bundle, { header: message.entries[0]?.resource, focus: focus ?? [] });
    } finally {
      current = undefined;
    }
  };
}

function resolveIn(message: Message | undefined, reference: fhir4.Reference | string): Resource[] {
  const url = typeof reference === 'string' ? reference : reference.reference;
  if (!message || url === undefined) return [];
  const path = typeof reference === 'string' ? undefined : message.pathOf(reference);
  const owner =
    message.entries.find((entry) => path?.startsWith(`${message.pathOf(entry)}.`)) ?? message.entries[0];
  const target = owner?.resource && message.resolve(url, owner.resource);
  return target ? [target] : [];
}

import { invariantsOf } from '../definitions/invariant.js';
import { R4_STRUCTURES } from '../definitions/r4.js';
import { findType, intern } from '../definitions/types.js';
import type { Limits, Rule, Stated, TypeRule } from './rule.js';

/** Adds what one element definition says to its rule. */
export function constrain(rule: Rule, element: fhir4.ElementDefinition, fromR4: boolean): void {
  const { min, max, type, binding, slicing, isModifier } = element;
  if (typeof min === 'number') rule.min = Math.max(rule.min, min);
  if (max !== undefined && max !== '*') rule.max = Math.min(rule.max, Number(max));
  if (type?.length && element.path.includes('.')) constrainTypes(rule, type);
  for (const key of ['fixed', 'pattern', 'minValue', 'maxValue'] as const)
    rule[key] = stated(element, key) ?? rule[key];
  if (binding?.strength === 'required') rule.valueSet = binding.valueSet ?? rule.valueSet;
  else rule.valueSet ??= extensionValue(binding, 'elementdefinition-maxValueSet') as string | undefined;
  if (slicing) rule.slicing = { ...rule.slicing, ...slicing };
  if (isModifier !== undefined) rule.isModifier = isModifier;
  const limits = Object.entries(limitsOf(element)).filter(([, value]) => value !== undefined);
  if (limits.length > 0) rule.limits = { ...rule.limits, ...Object.fromEntries(limits) };
  const added = invariantsOf(element, fromR4).filter(({ key }) => !isR4Invariant(rule, element, key));
  rule.invariants = [...rule.invariants.filter(({ key }) => !added.some((one) => one.key === key)), ...added];
}

/** Notes, for a finished tree of rules, which of them can be met without a close look. */
export function summarize(rule: Rule): void {
  const {
    children,
    slices,
    types,
    fixed,
    pattern,
    minValue,
    maxValue,
    valueSet,
    limits,
    invariants,
    min,
    max,
  } = rule;
  for (const inner of [...children, ...slices]) summarize(inner);
  if (rule.source.element.endsWith('[x]')) return;
  const isSimple =
    ![children[0], slices[0], types, fixed, minValue, maxValue, valueSet, limits, invariants[0]].some(
      Boolean,
    ) && min <= 1;
  rule.plain = {
    // A primitive without a value may still have extensions.
    mayBeAbsent: min === 0 && slices.length === 0 && !rule.candidates[0]?.format,
    mayBeAnything: isSimple && !pattern && max === Number.POSITIVE_INFINITY,
    pattern: isSimple && max > 0 ? pattern?.value : undefined,
  };
}

/** Snapshots, and some differentials, repeat the invariants that the walk has checked. */
function isR4Invariant(rule: Rule, { constraint }: fhir4.ElementDefinition, key: string): boolean {
  const source = constraint?.find((one) => one.key === key)?.source;
  if (source?.startsWith(R4_STRUCTURES) && findType(source.slice(R4_STRUCTURES.length))) return true;
  return rule.candidates.some(({ invariants }) => invariants.some((one) => one.key === key));
}

function constrainTypes(rule: Rule, types: fhir4.ElementDefinitionType[]): void {
  const named = types.flatMap(({ code }) => (typeof code === 'string' && findType(code)) || []);
  // Snapshots give ids and urls FHIRPath's system types, which constrain nothing.
  if (named.length === 0) return;
  const inherited = rule.types;
  rule.types = types.map(({ code, profile, _profile, targetProfile, aggregation }): TypeRule => {
    const before = inherited?.find((one) => one.code === code);
    return {
      code: intern(code),
      profiles: profile?.map(intern) ?? before?.profiles ?? [],
      profileElement: extensionValue(_profile?.[0], 'elementdefinition-profile-element') as
        | string
        | undefined,
      targets: targetProfile ?? before?.targets ?? [],
      aggregation: aggregation ?? before?.aggregation ?? [],
    };
  });
  const [only] = rule.candidates;
  if (rule.candidates.length > 1 || only?.isResource) rule.candidates = named;
  // An element with one type has it whatever a profile calls it, as with `string` for an id.
  else if (only) for (const type of rule.types) type.code = only.name;
}

function limitsOf(element: fhir4.ElementDefinition): Limits {
  return {
    maxLength: element.maxLength,
    minLength: extensionValue(element, 'minLength'),
    regex: extensionValue(element, 'regex') ?? extensionValue(element.type?.[0], 'regex'),
    maxDecimalPlaces: extensionValue(element, 'maxDecimalPlaces'),
    maxSizeBytes: extensionValue(element, 'maxSize'),
  } as Limits;
}

function stated(holder: object, prefix: string): Stated | undefined {
  const entry = Object.entries(holder).find(([key]) => key.startsWith(prefix));
  return entry && { type: entry[0].slice(prefix.length), value: entry[1] };
}

function extensionValue(holder: fhir4.Element | undefined, name: string): unknown {
  const extension = holder?.extension?.find(({ url }) => url === R4_STRUCTURES + name);
  return extension && stated(extension, 'value')?.value;
}

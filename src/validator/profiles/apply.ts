// Applies a profile's rules. Only the elements that it constrains are visited.
import { checkBinding } from '../checks/codes.js';
import { checkInvariants } from '../checks/invariants.js';
import type { Element } from '../definitions/types.js';
import { Scope } from '../fhirpath/values.js';
import { childOf, childrenOf, type JsonObject, type Node } from '../node.js';
import type { Run } from '../run.js';
import { requestProfile, warnOfUnknownProfile } from './request.js';
import type { Profile, Rule } from './rule.js';
import { applySlices } from './slicing.js';
import { applyTypes } from './types.js';
import { checkValue } from './values.js';

/** Trials within trials, as along a chain of references. One that is deeper is taken to pass. */
const MAX_TRIAL_DEPTH = 24;

export function applyPendingProfiles(run: Run): void {
  const applied = new Map<unknown, Profile[]>();
  for (const { node, profile } of run.pending) {
    const done = applied.get(node.members);
    if (done?.includes(profile)) continue;
    if (done) done.push(profile);
    else applied.set(node.members, [profile]);
    applyProfile(run, node, profile);
    for (const url of profile.imposed) requestProfile(run, node, url);
  }
}

export function applyProfile(run: Run, node: Node, profile: Profile): void {
  if (!node.type.names.has(profile.type.name)) {
    const message = `The profile is for the type ${profile.type.name}, not ${node.type.name}. Use a profile of that type.`;
    run.report('error', node, { kind: 'type', message, ...profile.root.source });
    return;
  }
  if (profile.missingBase) warnOfUnknownProfile(run, node, profile.missingBase);
  applyRule(run, node, profile.root);
}

export function conformsTo(run: Run, node: Node, profile: Profile): boolean {
  return node.type.names.has(profile.type.name) && meetsRule(run, node, profile.root);
}

/** Tries a rule without reporting. Each object is tried once, and one that refers back to itself is taken to pass. */
export function meetsRule(run: Run, node: Node, rule: Rule): boolean {
  const key = node.members ?? node;
  const outcomes = run.trials.get(key) ?? new Map<Rule, boolean>();
  const known = outcomes.get(rule);
  if (known !== undefined || run.trialDepth >= MAX_TRIAL_DEPTH) return known ?? true;
  run.trials.set(key, outcomes.set(rule, true));
  const outerFailed = run.trialFailed;
  run.trialFailed = false;
  run.trialDepth++;
  applyRule(run, node, rule);
  run.trialDepth--;
  const passed = !run.trialFailed;
  run.trialFailed = outerFailed;
  outcomes.set(rule, passed);
  return passed;
}

/** Applies a rule to one value of its element. */
export function applyRule(run: Run, node: Node, rule: Rule): void {
  if (run.trialFailed || run.isFull()) return;
  run.spendSteps(1);
  if (rule.types && !applyTypes(run, node, rule, rule.types)) return;
  if (rule.fixed ?? rule.pattern ?? rule.minValue ?? rule.maxValue ?? rule.limits)
    checkValue(run, node, rule);
  if (rule.valueSet !== undefined) checkBinding(run, node, rule.valueSet, rule.source);
  const { members } = node;
  for (const child of rule.children) {
    if (!members || !isPlainlyMet(members, child)) applyToElement(run, node, child);
  }
  if (rule.invariants.length === 0) return;
  // On an element that holds a resource, such as Bundle.entry.resource, %resource is still the holder.
  const owner = node.type.isResource && rule.source.element.includes('.') ? node.parent : node;
  checkInvariants(new Scope(run, node, owner), rule.invariants, rule.source);
}

/** Most rules only demand an element, or speak of one that is absent. Those are settled without nodes. */
function isPlainlyMet(members: JsonObject, rule: Rule): boolean {
  const { plain } = rule;
  if (!plain) return false;
  const value = members[rule.name];
  if (value === undefined) return plain.mayBeAbsent;
  return plain.mayBeAnything || value === plain.pattern;
}

function applyToElement(run: Run, parent: Node, rule: Rule): void {
  const element = rule.finder.in(parent.type);
  if (!element) return;
  if (!element.repeats && rule.max > 0 && rule.slices.length === 0) {
    applyToSingle(run, parent, element, rule);
    return;
  }
  const values = childrenOf(parent, element);
  applyToAll(run, parent, values, rule);
  // Some profiles state the slicing on their first slice.
  if (rule.slices.length > 0) applySlices(run, parent, values, rule, rule.slicing ?? rule.slices[0]?.slicing);
}

function applyToSingle(run: Run, parent: Node, element: Element, rule: Rule): void {
  const value = childOf(parent, element);
  if (value) applyRule(run, value, rule);
  else if (rule.min > 0) reportTooFew(run, parent, 0, rule);
}

/** Applies a rule to all the values that a parent has for its element or slice. */
export function applyToAll(run: Run, parent: Node, values: readonly Node[], rule: Rule): void {
  if (values.length < rule.min) reportTooFew(run, parent, values.length, rule);
  const surplus = values.length > rule.max ? values[rule.max] : undefined;
  if (surplus) {
    const { element } = rule.source;
    const message =
      rule.max === 0
        ? `The profile does not allow ${element}. Remove it.`
        : `The profile allows ${element} at most ${times(rule.max)}, and it is given ${values.length} times. Remove the rest.`;
    run.report('error', surplus, { kind: 'too-many', message, ...rule.source });
  }
  for (const value of values) applyRule(run, value, rule);
}

function reportTooFew(run: Run, parent: Node, count: number, rule: Rule): void {
  const isR4Fault = !rule.sliceName && count === 0 && parent.type.elements.get(rule.name)?.required;
  if (isR4Fault && run.trialDepth === 0) return;
  const { element } = rule.source;
  const message =
    rule.min === 1
      ? `The profile requires ${element}. Add it.`
      : `The profile requires ${element} at least ${times(rule.min)}, and it is given ${times(count)}. Add the rest.`;
  run.report('error', parent, { kind: 'required', message, ...rule.source });
}

function times(count: number): string {
  return count === 1 ? 'once' : `${count} times`;
}

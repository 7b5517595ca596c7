// Works out, from a slice's rules, how to tell its values: https://hl7.org/fhir/R4/profiling.html#discriminator
import { isInValueSet } from '../checks/codes.js';
import { typeInUrl } from '../checks/references.js';
import type { Node } from '../node.js';
import type { Knowledge, Run } from '../run.js';
import { conformsTo, meetsRule } from './apply.js';
import type { Profile, Rule } from './rule.js';
import { follow, followInValue, parseSteps, type Step } from './steps.js';
import { hasType } from './types.js';
import { fitsPattern, isExactly } from './values.js';

export type SliceTest = (run: Run, node: Node) => boolean;

type Discriminator = fhir4.ElementDefinitionSlicingDiscriminator;

class UnknownDefinition extends Error {}

/** Null if the slice depends on a profile or value set that is not known. */
export function compileSliceTest(
  known: Knowledge,
  sliced: Rule,
  slice: Rule,
  slicing: fhir4.ElementDefinitionSlicing | undefined,
): SliceTest | null {
  const discriminators = slicing?.discriminator ?? impliedDiscriminators(sliced);
  try {
    const tests = discriminators.flatMap(({ type, path }) => {
      const isUrl = path === 'url' && sliced.candidates[0]?.name === 'Extension';
      return (isUrl ? urlTest(known, slice) : new Search(known, type).from(slice, parseSteps(path))) ?? [];
    });
    return allOf(tests) ?? ((run, node) => meetsRule(run, node, slice));
  } catch (error) {
    if (error instanceof UnknownDefinition) return null;
    throw error;
  }
}

function impliedDiscriminators({ name, source }: Rule): Discriminator[] {
  if (name === 'extension' || name === 'modifierExtension') return [{ type: 'value', path: 'url' }];
  return source.element.endsWith('[x]') ? [{ type: 'type', path: '$this' }] : [];
}

function urlTest(known: Knowledge, slice: Rule): SliceTest | undefined {
  const stated = slice.extensionUrl();
  if (stated === slice.sliceName && slice.source.element.endsWith(`/${stated}`)) return undefined;
  const fixed = known.profile(stated)?.root.child('url')?.fixed?.value;
  return (_, node) => node.text('url') === (fixed ?? stated);
}

function allOf(tests: SliceTest[]): SliceTest | undefined {
  return tests.length < 2 ? tests[0] : (run, node) => tests.every((test) => test(run, node));
}

/** Undefined if any alternative says nothing, since that one admits every value. */
function anyOf(tests: (SliceTest | undefined)[]): SliceTest | undefined {
  if (tests.includes(undefined)) return undefined;
  return tests.length < 2 ? tests[0] : (run, node) => tests.some((test) => test?.(run, node));
}

/** Follows a discriminator's path through rules, type profiles and target profiles, to what they say at its end. */
class Search {
  private readonly entered = new Set<Rule>();

  constructor(
    private readonly known: Knowledge,
    private readonly type: Discriminator['type'],
  ) {}

  from(rule: Rule, steps: Step[]): SliceTest | undefined {
    const [step, ...rest] = steps;
    const own = this.type === 'value' || this.type === 'pattern' ? this.statedValue(rule, steps) : undefined;
    const found = own ?? (step ? this.through(rule, step, rest) : this.atEnd(rule));
    if (found || step?.is === 'resolve') return found;
    return this.inProfiles(rule.types?.flatMap(({ profiles }) => profiles) ?? [], steps);
  }

  private through(rule: Rule, step: Step, rest: Step[]): SliceTest | undefined {
    if (step.is === 'resolve') return this.throughReference(rule, rest);
    const next = rulesAt(rule, step);
    if (this.type === 'exists' && rest.length === 0) {
      if (next.some(({ min }) => min > 0)) return (run, node) => follow(run, node, step).length > 0;
      return next[0]?.max === 0 ? (run, node) => follow(run, node, step).length === 0 : undefined;
    }
    if (next[0]?.max === 0) return (run, node) => follow(run, node, step).length === 0;
    const tests = next.flatMap((one) => this.from(one, rest) ?? []);
    return allOf(
      tests.map((test) => (run, node) => follow(run, node, step).some((value) => test(run, value))),
    );
  }

  private throughReference(rule: Rule, rest: Step[]): SliceTest | undefined {
    const urls = rule.types?.flatMap(({ targets }) => targets) ?? [];
    if (this.type === 'type' && rest.length === 0 && urls.length > 0) {
      const names = this.profiles(urls).map(({ type }) => type.name);
      return (run, node) => {
        const target = run.resolver.follow(node);
        return names.some((name) =>
          target ? hasType(target, name) : name === typeInUrl(node.text('reference') ?? ''),
        );
      };
    }
    const test =
      this.type === 'profile' && rest.length === 0 ? this.conformsToAny(urls) : this.inProfiles(urls, rest);
    return test && ((run, node) => follow(run, node, { is: 'resolve' }).some((target) => test(run, target)));
  }

  private atEnd(rule: Rule): SliceTest | undefined {
    const { types, valueSet } = rule;
    if (this.type === 'type') {
      const names = types?.flatMap(({ code, profiles }) =>
        code === 'Resource' && profiles.length > 0
          ? this.profiles(profiles).map(({ type }) => type.name)
          : code,
      );
      return names && ((_, node) => names.some((name) => hasType(node, name)));
    }
    if (this.type === 'profile') {
      return anyOf(
        (types ?? []).map(({ code, profiles, targets, profileElement }): SliceTest | undefined => {
          if (profileElement) return (run, node) => meetsRule(run, node, rule);
          if (profiles.length > 0) return this.conformsToAny(profiles);
          return targets.length > 0 ? this.throughReference(rule, []) : (_, node) => hasType(node, code);
        }),
      );
    }
    if (this.type === 'exists') return undefined;
    if (valueSet === undefined)
      return statesValues(rule) ? (run, node) => meetsRule(run, node, rule) : undefined;
    if (!this.known.terminology.valueSet(valueSet)) throw new UnknownDefinition();
    return (run, node) => isInValueSet(run, node, valueSet) === true;
  }

  /** A fixed value or pattern may stand above the end of the path, and hold the value for it. */
  private statedValue({ fixed, pattern }: Rule, steps: Step[]): SliceTest | undefined {
    const expected = followInValue((fixed ?? pattern)?.value, steps);
    const fits = fixed && this.type === 'value' ? isExactly : fitsPattern;
    if (expected.length === 0) return undefined;
    if (steps.length === 0) return (_, node) => fits(node.value, expected[0]);
    return (_, node) => {
      const values = followInValue(node.value, steps);
      return expected.every((one) => values.some((value) => fits(value, one)));
    };
  }

  private inProfiles(urls: string[], steps: Step[]): SliceTest | undefined {
    return anyOf(
      this.profiles(urls).map(({ root, type }): SliceTest | undefined => {
        if (this.entered.has(root)) return undefined;
        this.entered.add(root);
        const test = this.from(root, steps);
        this.entered.delete(root);
        return test && ((run, node) => node.type.names.has(type.name) && test(run, node));
      }),
    );
  }

  private conformsToAny(urls: string[]): SliceTest | undefined {
    return anyOf(this.profiles(urls).map((profile) => (run, node) => conformsTo(run, node, profile)));
  }

  private profiles(urls: string[]): Profile[] {
    return urls.map((url) => {
      const profile = this.known.profile(url);
      if (!profile) throw new UnknownDefinition();
      return profile;
    });
  }
}

function statesValues(rule: Rule): boolean {
  return [...rule.children, ...rule.slices].some((one) => one.fixed ?? one.pattern ?? statesValues(one));
}

/** The rules that every value at a step must include: the element's own, and those of its required slices. */
function rulesAt(rule: Rule, step: Exclude<Step, { is: 'resolve' }>): Rule[] {
  if (step.is === 'type') return [rule, ...rule.slices.filter(({ types }) => types?.[0]?.code === step.name)];
  if (step.is === 'extension')
    return rule.child('extension')?.slices.filter((one) => one.extensionUrl() === step.url) ?? [];
  const child = rule.child(step.name);
  if (!child) return [];
  const isChoice = child.source.element.endsWith('[x]');
  return [child, ...child.slices.filter(({ min }) => min > 0 || (isChoice && child.slices.length === 1))];
}

// Lays the differentials of a profile's ancestors, then its own, over one tree of rules. No snapshot is needed.
import { invariantsOf } from '../definitions/invariant.js';
import { R4_STRUCTURES } from '../definitions/r4.js';
import type { Registry } from '../definitions/registry.js';
import { findType, requireType } from '../definitions/types.js';
import { constrain, summarize } from './constrain.js';
import { type Profile, Rule } from './rule.js';

type Definition = fhir4.StructureDefinition;

const IMPOSES = `${R4_STRUCTURES}structuredefinition-imposeProfile`;

/** Undefined for a logical model, or a type that R4 lacks. */
export function compileProfile(registry: Registry, definition: Definition): Profile | undefined {
  const { url } = definition;
  const type = typeof definition.type === 'string' ? findType(definition.type) : undefined;
  if (!type) return undefined;
  const root = new Rule({ profile: url, element: type.name }, type.name, [type]);
  const { layers, missingBase } = layersOf(registry, definition);
  for (const layer of layers) {
    const placer = new Placer(root);
    const fromR4 = !registry.isLoaded('StructureDefinition', layer.url);
    for (const element of layer.elements) {
      const rule = placer.place(element);
      if (rule) constrain(rule, element, fromR4);
    }
  }
  summarize(root);
  const constraint = (definition.contextInvariant ?? []).map((expression) => ({
    key: 'context',
    severity: 'error' as const,
    human: `The extension is only for use where ${expression}`,
    expression,
  }));
  return {
    url,
    type,
    root,
    isR4: !registry.isLoaded('StructureDefinition', url),
    missingBase,
    imposed: (definition.extension ?? []).flatMap(
      ({ url, valueCanonical }) => (url === IMPOSES && valueCanonical) || [],
    ),
    contexts: definition.context ?? [],
    contextInvariants: invariantsOf({ path: type.name, constraint }, false),
  };
}

interface Layer {
  url: string;
  elements: fhir4.ElementDefinition[];
}

/** From the furthest ancestor to the profile itself. A snapshot stands in for ancestors that are not loaded. */
function layersOf(registry: Registry, profile: Definition): { layers: Layer[]; missingBase?: string } {
  const layers: Layer[] = [];
  const seen = new Set<Definition>();
  for (let current = profile; !isR4Type(current.url) && !seen.has(current); ) {
    seen.add(current);
    const { url, differential, snapshot, baseDefinition = R4_STRUCTURES + current.type } = current;
    const base = registry.find('StructureDefinition', baseDefinition);
    if (snapshot && (!base || !differential))
      return { layers: [{ url, elements: snapshot.element }, ...layers] };
    layers.unshift({ url, elements: [...narrowedChoices(snapshot), ...(differential?.element ?? [])] });
    if (!base) return { layers, missingBase: baseDefinition };
    current = base;
  }
  return { layers };
}

/** Some tools take `valueQuantity` in a differential to rule out the other types. Only their snapshots say so. */
function narrowedChoices(snapshot: Definition['snapshot']): fhir4.ElementDefinition[] {
  return (snapshot?.element ?? [])
    .filter(({ id, slicing }) => id?.endsWith('[x]') && slicing?.rules === 'closed')
    .map(({ id, path, type }) => ({ id, path, type }));
}

function isR4Type(url: string): boolean {
  return url.startsWith(R4_STRUCTURES) && findType(url.slice(R4_STRUCTURES.length)) !== undefined;
}

/** Finds the rule that each element of one differential speaks of. */
class Placer {
  /** Slices whose ids do not name them, by path: only the order of the elements says what belongs to those. */
  private readonly openSlices = new Map<string, string>();

  constructor(private readonly root: Rule) {}

  place({ id, path, sliceName }: fhir4.ElementDefinition): Rule | undefined {
    const names = path.split('.');
    const idSteps = id?.split('.') ?? [];
    const slicesInId = idSteps.length === names.length ? idSteps.map((step) => step.split(':')[1]) : [];
    for (const open of this.openSlices.keys()) if (!path.startsWith(`${open}.`)) this.openSlices.delete(open);
    if (sliceName && !slicesInId.at(-1)) this.openSlices.set(path, sliceName);

    let rule: Rule | undefined = this.root;
    for (let depth = 1; rule && depth < names.length; depth++) {
      const slice = this.openSlices.get(names.slice(0, depth + 1).join('.')) ?? slicesInId[depth];
      rule = descend(rule, names[depth] ?? '', slice);
    }
    return rule;
  }
}

function descend(parent: Rule, step: string, sliceName: string | undefined): Rule | undefined {
  const name = step.replace('[x]', '');
  // A primitive's value is the primitive.
  if (name === 'value' && parent.candidates.every((type) => type.format)) return undefined;
  const element = parent.candidates
    .map((type) => type.elements.get(name) ?? type.fields.get(name)?.element)
    .find(Boolean);
  if (!element) return undefined;
  let rule = parent.child(element.name);
  if (!rule) {
    const id = `${parent.source.element}.${element.name}${element.choice ? '[x]' : ''}`;
    rule = new Rule(
      { ...parent.source, element: id },
      element.name,
      element.fields.map(({ type }) => type),
    );
    parent.children.push(rule);
  }
  const chosen = element.choice
    ? element.fields.find(({ key }) => key === name || key === sliceName)
    : undefined;
  if (chosen) return typeSlice(rule, chosen.key, chosen.typeName, name === chosen.key);
  return sliceName ? sliceName.split('/').reduce(sliceOf, rule) : rule;
}

/** `valueQuantity` is the slice of `value[x]` that has that type. In an extension it also rules out the others. */
function typeSlice(choice: Rule, key: string, code: string, isShorthand: boolean): Rule {
  const slice =
    choice.slices.find(({ types }) => types?.length === 1 && types[0]?.code === code) ?? sliceOf(choice, key);
  slice.types ??= [{ code, profiles: [], profileElement: undefined, targets: [], aggregation: [] }];
  slice.candidates = [requireType(code)];
  if (isShorthand && /xtension(:[^.]*)?\.value\[x\]$/.test(choice.source.element)) {
    choice.slicing ??= { discriminator: [{ type: 'type', path: '$this' }], rules: 'closed' };
  }
  return slice;
}

function sliceOf(sliced: Rule, sliceName: string): Rule {
  let slice = sliced.slices.find((one) => one.sliceName === sliceName);
  if (!slice) {
    const element = `${sliced.source.element}${sliced.sliceName ? '/' : ':'}${sliceName}`;
    slice = new Rule({ ...sliced.source, element }, sliced.name, sliced.candidates, sliceName);
    sliced.slices.push(slice);
  }
  return slice;
}

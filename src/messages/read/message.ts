import type { ParsedJson } from '../../text/json.js';

export type Resource = fhir4.FhirResource;
export type ResourceOf<Type extends Resource['resourceType']> = Extract<Resource, { resourceType: Type }>;

const RESTFUL_URL = /^(https?:\/\/.+\/)[A-Z][A-Za-z]+\/[\w.-]+$/;
const RELATIVE_REFERENCE = /^([A-Z][A-Za-z]+)\/([\w.-]+)$/;
const HISTORY = /\/_history\/[\w.-]+$/;

/** A message Bundle, and the way from one of its parts to another. Nothing is ever fetched. */
export class Message {
  readonly json: ParsedJson;
  readonly bundle: fhir4.Bundle;
  readonly entries: fhir4.BundleEntry<Resource>[];
  #paths?: Map<object, string>;

  constructor(json: ParsedJson, bundle: fhir4.Bundle) {
    this.json = json;
    this.bundle = bundle;
    this.entries = (bundle.entry ?? []) as fhir4.BundleEntry<Resource>[];
  }

  resources<Type extends Resource['resourceType']>(type: Type): ResourceOf<Type>[] {
    return this.entries
      .map((entry) => entry.resource)
      .filter((resource): resource is ResourceOf<Type> => resource?.resourceType === type);
  }

  /** Those that are entries, and those that an entry contains. */
  resourcesAndContained<Type extends Resource['resourceType']>(type: Type): ResourceOf<Type>[] {
    const found: Resource[] = [];
    for (const { resource } of this.entries) {
      if (!resource) continue;
      if (resource.resourceType === type) found.push(resource);
      for (const inner of containedIn(resource)) if (inner.resourceType === type) found.push(inner);
    }
    return found as ResourceOf<Type>[];
  }

  /** R4's rules for a Bundle, and one more for the guide's samples: `Type/id` finds the only entry that has both. */
  resolve(reference: string, from: Resource): Resource | undefined {
    if (reference.startsWith('#')) {
      const container = this.#containerOf(from);
      const id = reference.slice(1);
      return id === '' ? container : containedIn(container).find((resource) => resource.id === id);
    }
    const exact = this.#byUrl(reference);
    if (exact) return exact;
    const url = reference.replace(HISTORY, '');
    const [, type, id] = RELATIVE_REFERENCE.exec(url) ?? [];
    if (!type) return this.#byUrl(url);
    const base = RESTFUL_URL.exec(this.fullUrlOf(this.#containerOf(from)) ?? '')?.[1];
    if (base) return this.#byUrl(base + url);
    const matches = this.entries.filter(
      ({ resource }) => resource?.resourceType === type && resource.id === id,
    );
    return matches.length === 1 ? matches[0]?.resource : undefined;
  }

  fullUrlOf(resource: Resource): string | undefined {
    return this.entries.find((entry) => entry.resource === resource)?.fullUrl;
  }

  /** The FHIRPath of an element. Worked out only when there is a fault to report. */
  pathOf(element: object): string | undefined {
    if (!this.#paths) {
      const root = this.json.value as Resource;
      this.#paths = new Map();
      mapPaths(root, root.resourceType, this.#paths);
    }
    return this.#paths.get(element);
  }

  #byUrl(url: string): Resource | undefined {
    return this.entries.find((entry) => entry.fullUrl === url)?.resource;
  }

  #containerOf(resource: Resource): Resource {
    const container = this.entries.find(
      (entry) => entry.resource && containedIn(entry.resource).includes(resource),
    );
    return container?.resource ?? resource;
  }
}

const NONE: Resource[] = [];

function containedIn(resource: Resource): Resource[] {
  return ((resource as fhir4.DomainResource).contained as Resource[] | undefined) ?? NONE;
}

function mapPaths(value: unknown, path: string, paths: Map<object, string>): void {
  if (typeof value !== 'object' || value === null) return;
  paths.set(value, path);
  for (const [key, child] of Object.entries(value)) {
    mapPaths(child, Array.isArray(value) ? `${path}[${key}]` : `${path}.${key}`, paths);
  }
}

import type { Invariant } from '../definitions/invariant.js';
import { withoutVersion } from '../definitions/registry.js';
import { ElementFinder, type FhirType } from '../definitions/types.js';
import type { SliceTest } from './discriminators.js';

/** What a profile and its ancestors add to R4. Elements that they leave alone have no rule, and cost nothing. */
export interface Profile {
  url: string;
  type: FhirType;
  root: Rule;
  isR4: boolean;
  /** An ancestor that is not loaded, whose rules are therefore missing. */
  missingBase: string | undefined;
  /** Other profiles that whatever meets this one must meet too. */
  imposed: string[];
  contexts: fhir4.StructureDefinitionContext[];
  contextInvariants: Invariant[];
}

export interface TypeRule {
  code: string;
  profiles: string[];
  /** The id of the element of those profiles that applies, if not their root. */
  profileElement: string | undefined;
  targets: string[];
  aggregation: string[];
}

/** A value from a definition, with the type that its key names: `minValueQuantity` gives `Quantity`. */
export interface Stated {
  type: string;
  value: unknown;
}

/** The constraints on one element, or on one slice of it. Those of the element also hold for its slices. */
export class Rule {
  min = 0;
  max = Number.POSITIVE_INFINITY;
  types: TypeRule[] | undefined = undefined;
  fixed: Stated | undefined = undefined;
  pattern: Stated | undefined = undefined;
  minValue: Stated | undefined = undefined;
  maxValue: Stated | undefined = undefined;
  /** Limits on text and size, which are rare. */
  limits: Limits | undefined = undefined;
  /** Of a required binding, or the outer limit of a looser one. */
  valueSet: string | undefined = undefined;
  isModifier = false;
  invariants: Invariant[] = [];
  slicing: fhir4.ElementDefinitionSlicing | undefined = undefined;

  /** What can be told from the JSON value alone. Set once the rule is complete, except for a choice. */
  plain: { mayBeAbsent: boolean; mayBeAnything: boolean; pattern: unknown } | undefined = undefined;
  readonly finder: ElementFinder;
  readonly children: Rule[] = [];
  readonly slices: Rule[] = [];
  /** Tells whether a value is in this slice. Compiled on first use; null if that cannot be told. */
  test: SliceTest | null | undefined = undefined;

  constructor(
    /** The profile and element id, as issues give them. */
    readonly source: { profile: string; element: string },
    /** The element's name, without `[x]`. */
    readonly name: string,
    /** The R4 types that the element can have. */
    public candidates: FhirType[],
    readonly sliceName: string = '',
  ) {
    this.finder = new ElementFinder(name);
  }

  child(name: string): Rule | undefined {
    return this.children.find((child) => child.name === name);
  }

  find(id: string): Rule | undefined {
    if (this.source.element === id) return this;
    return [...this.children, ...this.slices].map((rule) => rule.find(id)).find(Boolean);
  }

  /** The url of the extensions in this slice. */
  extensionUrl(): string {
    const url = this.child('url');
    const stated = (url?.fixed ?? url?.pattern)?.value;
    return typeof stated === 'string'
      ? stated
      : withoutVersion(this.types?.[0]?.profiles[0] ?? this.sliceName);
  }
}

export interface Limits {
  minLength?: number;
  maxLength?: number;
  regex?: string;
  maxDecimalPlaces?: number;
  maxSizeBytes?: number;
}

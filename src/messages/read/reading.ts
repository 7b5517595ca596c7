import { type IsoDate, isCalendarDate, isSupportedDate } from '../../claims/dates.js';
import { type Decimal, parseDecimal } from '../../claims/decimal.js';
import { type Cents, formatCents, MAX_CENTS, toCents } from '../../claims/money.js';
import type { Fault } from '../../claims/refusal.js';
import { MAX_ISSUES } from '../limits.js';
import { DEFAULT_IDENTIFIER_SYSTEMS, type IdentifierSystems } from '../systems.js';
import type { FieldOverrides } from './field-overrides.js';
import type { Field } from './fields.js';
import type { Message, Resource, ResourceOf } from './message.js';
import { primitiveAt, type Slot, valueIn } from './slot.js';

export interface ReaderSettings {
  systems: IdentifierSystems;
  overrides: FieldOverrides;
}

export const DEFAULT_READER_SETTINGS: ReaderSettings = {
  systems: DEFAULT_IDENTIFIER_SYSTEMS,
  overrides: new Map(),
};

const DEFAULT_MAX_LENGTH = 64;
const CONTROL_OR_BROKEN = /[\p{Cc}\p{Cs}]/u;

/** Takes values out of one message, checks each, and gathers every fault instead of stopping at the first. */
export class Reading {
  readonly message: Message;
  readonly faults: Fault[] = [];
  /** The gateway's until the IIN is known, and then that adjudicator's. */
  settings: ReaderSettings;
  focus?: Resource;
  #faulted?: Set<Field>;

  constructor(message: Message, settings: ReaderSettings) {
    this.message = message;
    this.settings = settings;
  }

  /** `element` is the child of `holder` that is at fault, if it is not the holder itself. */
  fault(message: string, holder: object, element?: string | number, details?: Partial<Fault>): undefined {
    if (this.faults.length >= MAX_ISSUES) return undefined;
    const path = this.message.pathOf(holder);
    const step = typeof element === 'number' ? `[${element}]` : element ? `.${element}` : '';
    this.faults.push({ message, location: path && path + step, type: 'value', ...details });
    return undefined;
  }

  /** `problem` completes "The trace number …". */
  reject(field: Field, slot: Slot, problem: string, type = 'value'): undefined {
    this.#faulted ??= new Set();
    this.#faulted.add(field);
    return this.fault(`The ${field.label} ${problem}`, slot.holder, slot.key, {
      fieldCode: field.code,
      type,
    });
  }

  /** Reports a missing value, unless it is missing because it was just rejected. */
  need<Value>(field: Field, value: Value | undefined, holder: object, key: string): Value | undefined {
    if (value !== undefined || this.#faulted?.has(field)) return value;
    const place = this.isOverridden(field) ? 'this adjudicator’s own instructions say' : field.place;
    return this.reject(field, { holder, key }, `is missing. Send it as ${place}.`, 'required');
  }

  isOverridden(field: Field): boolean {
    return this.settings.overrides.has(field);
  }

  /** What the configured expression finds for a field, or undefined when it has none. */
  overridden(field: Field): unknown[] | undefined {
    const override = this.settings.overrides.get(field);
    try {
      return override?.(this.message, this.focus);
    } catch {
      const slot = { holder: this.message.bundle, key: 'entry' };
      this.reject(field, slot, 'cannot be read: this adjudicator’s expression for it fails on the message.');
      return [];
    }
  }

  /** A field's values: the configured expression's, else the usual ones. */
  all(field: Field, usual: (Slot | undefined)[]): Slot[] {
    const found = this.overridden(field);
    const slots = found?.map((_, key) => primitiveAt({ holder: found, key })) ?? usual;
    return slots.filter((slot) => slot !== undefined);
  }

  first(field: Field, usual: Slot | undefined): Slot | undefined {
    return this.isOverridden(field) ? this.all(field, [])[0] : usual;
  }

  text(field: Field, usual: Slot | undefined): string | undefined {
    return this.textAt(field, this.first(field, usual));
  }

  texts(field: Field, usual: (Slot | undefined)[], most: number): string[] {
    const slots = this.all(field, usual);
    const extra = slots[most];
    if (extra) this.reject(field, extra, `appears ${slots.length} times. Send at most ${most}.`);
    return slots.slice(0, most).flatMap((slot) => this.textAt(field, slot) ?? []);
  }

  textAt(field: Field, slot: Slot | undefined): string | undefined {
    if (!slot) return undefined;
    const value = valueIn(slot);
    const text =
      typeof value === 'number' ? this.message.json.numberText(slot.holder, slot.key) : String(value).trim();
    const most = field.maxLength ?? DEFAULT_MAX_LENGTH;
    if (text.length > most)
      return this.reject(field, slot, `is over ${most} characters. Shorten it.`, 'too-long');
    if (CONTROL_OR_BROKEN.test(text))
      return this.reject(field, slot, 'holds a control character. Remove it.');
    return text;
  }

  choice<Choice extends string>(
    field: Field,
    usual: Slot | undefined,
    choices: readonly Choice[],
  ): Choice | undefined {
    const slot = this.first(field, usual);
    const text = this.textAt(field, slot);
    if (!slot || text === undefined) return undefined;
    const choice = choices.find((one) => one === text);
    return (
      choice ??
      this.reject(field, slot, `"${text}" is not taken. Use ${choices.join(' or ')}.`, 'code-invalid')
    );
  }

  /** The day as it was written, whatever time and offset follow it. */
  date(field: Field, usual: Slot | undefined): IsoDate | undefined {
    const slot = this.first(field, usual);
    const text = this.textAt(field, slot);
    if (!slot || text === undefined) return undefined;
    const date = text.charAt(10) === 'T' ? text.slice(0, 10) : text;
    if (isSupportedDate(date)) return date;
    const problem = isCalendarDate(date)
      ? 'is outside the years 1900 to 2999.'
      : 'is not a whole calendar date.';
    return this.reject(field, slot, `${problem} Send it as YYYY-MM-DD.`);
  }

  decimalAt(field: Field, slot: Slot | undefined): Decimal | undefined {
    const text = this.textAt(field, slot);
    if (!slot || text === undefined) return undefined;
    return (
      parseDecimal(text) ?? this.reject(field, slot, 'is not a number. Send digits, with a point if needed.')
    );
  }

  /** The slot is the `value` of a Money. */
  centsAt(field: Field, slot: Slot | undefined): Cents | undefined {
    const dollars = this.decimalAt(field, slot);
    if (!slot || dollars === undefined) return undefined;
    const { currency = 'CAD' } = slot.holder as fhir4.Money;
    if (currency !== 'CAD') {
      return this.reject(
        field,
        { holder: slot.holder, key: 'currency' },
        'is not in Canadian dollars. Use CAD.',
      );
    }
    const problem = `must be whole cents, from 0.00 to ${formatCents(MAX_CENTS)}, and is ${dollars.slice(0, 30)}.`;
    return toCents(dollars) ?? this.reject(field, slot, problem);
  }

  /** The resource that a reference points at. One that is only an identifier points at none, and that is no fault. */
  target(reference: fhir4.Reference | undefined, from: Resource): Resource | undefined {
    return reference?.reference === undefined ? undefined : this.message.resolve(reference.reference, from);
  }

  /** The resource that a reference must point at. */
  follow<Type extends Resource['resourceType']>(
    reference: fhir4.Reference,
    from: Resource,
    type: Type,
    fieldCode?: string,
  ): ResourceOf<Type> | undefined {
    const target = this.target(reference, from);
    if (target?.resourceType === type) return target as ResourceOf<Type>;
    const found = target ? `points at a ${target.resourceType}` : 'points at nothing in the Bundle';
    const message = `The reference ${found}. Add the ${type} as an entry, and refer to its fullUrl.`;
    return this.fault(message, reference, undefined, { fieldCode, type: 'not-found' });
  }
}

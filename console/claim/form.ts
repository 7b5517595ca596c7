import { h } from '../dom.js';
import { FIELD_GROUPS, type Field, type FormValues } from './fields.js';

type Control = HTMLInputElement | HTMLSelectElement;

export interface FormFault {
  message: string;
  control?: Control;
}

const MAX_FIELD_LENGTH = 200;

export class ClaimForm {
  readonly #controls = new Map<string, { field: Field; control: Control }>();

  constructor(host: HTMLElement, onEdit: () => void) {
    const groups = Object.entries(FIELD_GROUPS).map(([title, fields]) => {
      const labels = Object.entries(fields).map(([name, field]) => this.#add(name, field));
      return h('fieldset', {}, h('legend', {}, title), h('div', { class: 'fields' }, ...labels));
    });
    host.append(h('div', { class: 'claim-form' }, ...groups));
    host.addEventListener('input', onEdit);
  }

  get values(): FormValues {
    const typed = [...this.#controls].map(([name, { control }]) => [name, control.value.trim() || undefined]);
    return Object.fromEntries(typed);
  }

  set values(values: Partial<Record<string, string>>) {
    for (const [name, { field, control }] of this.#controls) {
      control.value = values[name] ?? Object.values(field.choices ?? {})[0] ?? '';
    }
  }

  /** Marks every field that is at fault, and gives the first. */
  check(): FormFault | undefined {
    const isService = this.values.kind === 'service';
    const faults = [...this.#controls.values()].flatMap(({ field, control }) => {
      control.disabled = isService && field.dispenseOnly === true;
      const isValid = control.checkValidity();
      control.setAttribute('aria-invalid', String(!isValid));
      if (isValid) return [];
      const remedy = control.validity.valueMissing
        ? 'Fill it in.'
        : (field.remedy ?? control.validationMessage);
      return { message: `${field.label}: ${remedy}`, control };
    });
    return faults[0];
  }

  #add(name: string, field: Field): HTMLElement {
    const options = Object.entries(field.choices ?? {}).map(([label, value]) =>
      h('option', { value }, label),
    );
    const text = { autocomplete: 'off', spellcheck: 'false', maxlength: String(MAX_FIELD_LENGTH) };
    const control = field.choices
      ? h('select', {}, ...options)
      : h('input', { ...text, ...field.attributes });
    this.#controls.set(name, { field, control });
    return h('label', { class: 'field' }, field.label, control);
  }
}

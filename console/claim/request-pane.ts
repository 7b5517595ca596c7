import type { Fault } from '../../src/claims/refusal.js';
import { newId } from '../../src/messages/write/elements.js';
import { button, byId, type Child } from '../dom.js';
import { Editor } from '../editor.js';
import type { Gateway } from '../gateway.js';
import { formatJson } from '../json/format.js';
import { linesOf, withString } from '../json/locate.js';
import { Tabs } from '../tabs.js';
import { empty } from '../views/parts.js';
import { Region } from '../views/region.js';
import { cpha3View } from './cpha3-view.js';
import { claimMessage, type FormValues } from './fields.js';
import { ClaimForm, type FormFault } from './form.js';
import type { Step } from './scenarios.js';

const KEY_PATH = 'Bundle.identifier.value';

/** The form writes the JSON, and the JSON is what is sent. */
export class RequestPane {
  readonly #gateway: Gateway;
  readonly #form = new ClaimForm(byId('request-form', HTMLElement), () => this.#write());
  readonly #editor = new Editor(byId('request-json', HTMLElement), 'Request JSON', () => this.#edited());
  readonly #cpha3 = new Region('request-cpha3');
  readonly #tabs = new Tabs('request-tabs', () => this.#convert());
  readonly #newKey = byId('new-key', HTMLButtonElement);
  #spoil: Step['spoil'];
  #formFault?: FormFault;
  #isEdited = false;
  #isKeyUsed = false;

  constructor(gateway: Gateway) {
    this.#gateway = gateway;
    this.#tabs.show('request-form');
    this.#newKey.addEventListener('click', () => this.#renewKey());
    gateway.onPartiesChange(() => this.#isEdited || this.#write());
  }

  get values(): FormValues {
    return this.#form.values;
  }

  load(values: FormValues, spoil: Step['spoil']): void {
    this.#form.values = values;
    this.#spoil = spoil;
    this.#write();
    if (spoil) this.#tabs.show('request-json');
    else if (this.#formFault) this.#tabs.show('request-form');
  }

  /** The text to send. While the form cannot write one, it takes the user to the field instead. */
  takeMessage(): string | undefined {
    if (!this.#formFault) return this.#editor.text;
    this.#tabs.show('request-form');
    this.#formFault.control?.focus();
    return undefined;
  }

  noteKeyUsed(message: string): void {
    this.#isKeyUsed ||= message === this.#editor.text;
    this.#explain();
  }

  /** Marks the faults of a message, unless another has taken its place, and gives a way to each one's line. */
  markFaults(message: string, faults: Fault[]): (index: number) => Child {
    if (message !== this.#editor.text) return () => undefined;
    const lines = linesOf(
      message,
      faults.map((fault) => fault.location),
    );
    const marks = lines.flatMap((line, index) =>
      line === undefined ? [] : { line, number: index + 1, isWarning: faults[index]?.warning === true },
    );
    this.#editor.mark(marks);
    const first = marks.find((mark) => !mark.isWarning);
    if (first) this.#reveal(first.number, false);
    return (index) =>
      lines[index] !== undefined &&
      button(`Line ${lines[index]}`, () => this.#reveal(index + 1, true), 'button small');
  }

  #reveal(number: number, focus: boolean): void {
    this.#tabs.show('request-json');
    this.#editor.reveal(number, focus);
  }

  #write(): void {
    this.#formFault = this.#form.check();
    this.#editor.text = this.#formFault ? '' : this.#build();
    this.#isEdited = false;
    this.#isKeyUsed = false;
    this.#explain();
    this.#convert();
  }

  #build(): string {
    try {
      const message = formatJson(claimMessage(this.#gateway.builder, this.#form.values));
      return this.#spoil?.(message) ?? message;
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      this.#formFault = { message: error.message };
      return '';
    }
  }

  #edited(): void {
    this.#formFault = undefined;
    this.#isEdited = true;
    this.#explain();
  }

  #renewKey(): void {
    const text = withString(this.#editor.text, KEY_PATH, `urn:uuid:${newId()}`);
    if (text !== undefined) this.#editor.text = text;
    this.#isKeyUsed = false;
    this.#explain();
    byId('send', HTMLElement).focus();
  }

  #explain(): void {
    const note = byId('request-note', HTMLElement);
    const used = this.#isKeyUsed && 'This message’s delivery key is now used.';
    const edited = this.#isEdited && 'You have edited the JSON. A change in the form replaces it.';
    note.textContent = this.#formFault?.message ?? (used || edited || '');
    note.classList.toggle('bad', this.#formFault !== undefined);
    this.#newKey.hidden = !this.#isKeyUsed || withString(this.#editor.text, KEY_PATH, '') === undefined;
  }

  #convert(): void {
    if (this.#tabs.shown !== 'request-cpha3') return;
    if (this.#formFault) this.#cpha3.show([empty('No message yet', this.#formFault.message)]);
    else this.#cpha3.load(() => cpha3View(this.#gateway, this.#editor.text));
  }
}

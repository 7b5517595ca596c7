import type { Result } from '../../src/client/results.js';
import { byId, type Child, fill } from '../dom.js';
import { Editor } from '../editor.js';
import type { Outcome, Received } from '../gateway.js';
import { formatJson } from '../json/format.js';
import { Tabs } from '../tabs.js';
import { empty } from '../views/parts.js';
import { numbersOf } from '../views/receipt.js';
import { announce } from '../views/region.js';

const SUBTITLES = { refused: 'The message was not adjudicated.', lost: 'The outcome is unknown.' };

export class AnswerPane {
  readonly #card = byId('answer', HTMLElement);
  readonly #view = byId('answer-view', HTMLElement);
  readonly #json = new Editor(byId('answer-json', HTMLElement), 'Answer JSON');
  readonly #tabs = new Tabs('answer-tabs');

  constructor() {
    this.#tabs.show('answer-view');
  }

  clear(): void {
    const invitation = 'Send the claim to see what the plan pays, or what is wrong with the message.';
    this.#fill({ text: '' }, ['The receipt, or the faults.'], [empty('Nothing sent yet', invitation)], []);
  }

  showBusy(): void {
    this.#card.setAttribute('aria-busy', 'true');
  }

  show(outcome: Outcome<Result>, view: Child[], actions: Child[] = []): void {
    const numbers = outcome.kind === 'answered' ? numbersOf(outcome.value) : [SUBTITLES[outcome.kind]];
    this.#fill(outcome, numbers, view, actions);
    if (outcome.kind !== 'answered') this.#tabs.show('answer-view');
    announce(this.#view);
    // Someone who is mending the JSON keeps the caret; anyone else goes on from the answer.
    if (document.activeElement?.matches('textarea, input:not([type=radio]), select')) return;
    this.#card.focus({ preventScroll: true });
    this.#card.scrollIntoView({ block: 'nearest' });
  }

  #fill({ httpStatus, text }: Received, subtitle: Child[], view: Child[], actions: Child[]): void {
    this.#card.removeAttribute('aria-busy');
    byId('answer-status', HTMLElement).textContent = httpStatus ? `HTTP ${httpStatus}` : '';
    fill(byId('answer-numbers', HTMLElement), subtitle);
    this.#json.text = formatJson(text);
    fill(this.#view, view).scrollTo(0, 0);
    fill(byId('answer-actions', HTMLElement), actions);
  }
}

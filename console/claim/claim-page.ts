import { addDays } from '../../src/claims/dates.js';
import type { ClaimResult, Result } from '../../src/client/results.js';
import { describeMessage } from '../../src/client/sent-message.js';
import { button, byId, type Child, fill, h } from '../dom.js';
import type { Gateway, Outcome } from '../gateway.js';
import type { Outbox } from '../outbox.js';
import { today } from '../today.js';
import { dayRows, dayTotals } from '../views/day.js';
import { failureView, faultList } from '../views/faults.js';
import { chip, empty, part } from '../views/parts.js';
import { claimReceipt, claimVerdict, replayNotice, reversalVerdict } from '../views/receipt.js';
import { AnswerPane } from './answer-pane.js';
import { RequestPane } from './request-pane.js';
import { addScenarioPicker } from './scenario-picker.js';
import type { Scenario } from './scenarios.js';

/** Where the user is in a scenario. */
interface Place {
  scenario: Scenario;
  index: number;
}

const KEY_REUSED = 409;
const FIRST_RX_NUMBER = 1_000_000;

export class ClaimPage {
  readonly #gateway: Gateway;
  readonly #outbox: Outbox;
  readonly #onAnswer: (adjudicationDate?: string) => void;
  readonly #request: RequestPane;
  readonly #answer = new AnswerPane();
  #place?: Place;

  constructor(gateway: Gateway, outbox: Outbox, onAnswer: (adjudicationDate?: string) => void) {
    this.#gateway = gateway;
    this.#outbox = outbox;
    this.#onAnswer = onAnswer;
    this.#request = new RequestPane(gateway);
    addScenarioPicker(byId('scenarios', HTMLElement), (scenario) => this.#load({ scenario, index: 0 }));
    byId('send', HTMLElement).addEventListener('click', () => this.#send());
    addEventListener('keydown', (event) => {
      const isShortcut = event.key === 'Enter' && (event.ctrlKey || event.metaKey);
      if (!isShortcut || byId('claim-page', HTMLElement).hidden) return;
      event.preventDefault();
      this.#send();
    });
  }

  #load(place: Place, before?: ClaimResult): void {
    const { title, steps } = place.scenario;
    const { story, values, daysAgo = 0, spoil } = steps[place.index] ?? steps[0];
    this.#place = place;
    byId('scenario-title', HTMLElement).textContent = title;
    const counter = steps.length > 1 && chip(`Step ${place.index + 1} of ${steps.length}`);
    fill(byId('scenario-story', HTMLElement), [counter, ' ', story]);
    const fresh = {
      serviceDate: addDays(today(), -daysAgo),
      rxNumber: String(Math.floor(FIRST_RX_NUMBER * (1 + 9 * Math.random()))),
    };
    const own = typeof values === 'function' ? before && values(before) : values;
    this.#request.load({ ...(before && this.#request.values), ...fresh, ...own }, spoil);
    this.#answer.clear();
  }

  #send(): void {
    const message = this.#request.takeMessage();
    const place = this.#place;
    if (message === undefined || !place) return;
    const fault = place.scenario.steps[place.index]?.sandboxFault;
    this.#answer.showBusy();
    const headers = fault === undefined ? undefined : { 'sandbox-fault': fault };
    this.#outbox.send(message, (outcome) => this.#show(message, place, outcome), headers);
  }

  #show(message: string, place: Place, outcome: Outcome<Result>): void {
    if (outcome.kind !== 'answered') {
      this.#onAnswer();
      if (outcome.httpStatus === KEY_REUSED) this.#request.noteKeyUsed(message);
      const linkTo = this.#request.markFaults(message, outcome.kind === 'refused' ? outcome.faults : []);
      this.#answer.show(outcome, failureView(outcome, linkTo));
      return;
    }
    const result = outcome.value;
    const isOwnClaim = result.kind === 'claim' && result.iin === this.#gateway.options.iin;
    this.#onAnswer(isOwnClaim ? result.adjudicationDate : undefined);
    this.#request.noteKeyUsed(message);
    const warnings = result.warnings.map((fault) => ({ ...fault, warning: true }));
    const linkTo = this.#request.markFaults(message, warnings);
    const [verdict, ...rest] = this.#viewOf(message, result);
    const view = [
      verdict,
      replayNotice(result),
      ...rest,
      warnings.length > 0 && part('Warnings', faultList(warnings, linkTo)),
    ];
    const actions =
      result.kind === 'claim' ? [this.#reverseButton(result, view), this.#nextButton(place, result)] : [];
    this.#answer.show(outcome, view, actions);
  }

  #viewOf(message: string, result: Result): Child[] {
    if (result.kind === 'reversal') return [reversalVerdict(result)];
    if (result.kind === 'totals') return dayTotals(result);
    if (result.kind === 'details')
      return [dayRows(result.rows) || empty('No rows', 'Nothing matches the query.')];
    return [
      claimVerdict(result, describeMessage(message, this.#gateway.options)?.claim),
      ...claimReceipt(result),
    ];
  }

  #nextButton(place: Place, result: ClaimResult): Child {
    const next = { ...place, index: place.index + 1 };
    if (place !== this.#place || next.index === place.scenario.steps.length) return undefined;
    const goOn = (): void => {
      this.#load(next, result);
      byId('send', HTMLElement).focus();
    };
    return button('Next step', goOn, 'button primary');
  }

  #reverseButton(claim: ClaimResult, receipt: Child[]): Child {
    if (claim.status === 'R' || claim.use !== 'claim' || !claim.traceNumber) return undefined;
    // Written once, so that a second click or a resend is the same message.
    let message: string | undefined;
    const show = (outcome: Outcome<Result>): void => {
      this.#onAnswer();
      if (outcome.kind !== 'answered') {
        this.#answer.show(outcome, [...failureView(outcome), ...receipt], [element]);
      } else if (outcome.value.kind === 'reversal') {
        const former = h(
          'div',
          { class: outcome.value.status === 'V' ? 'stack undone' : 'stack' },
          ...receipt,
        );
        this.#answer.show(outcome, [reversalVerdict(outcome.value), former]);
      }
    };
    const element = button('Reverse this claim', () => {
      message ??= this.#gateway.builder.reversal(claim);
      this.#answer.showBusy();
      this.#outbox.send(message, show);
    });
    return element;
  }
}

import { ABOUT_THE_MESSAGE } from '../src/client/deliver.js';
import type { Result } from '../src/client/results.js';
import { describeMessage } from '../src/client/sent-message.js';
import { button, byId, h } from './dom.js';
import type { Gateway, Outcome } from './gateway.js';
import { banner } from './views/parts.js';

type OnOutcome = (outcome: Outcome<Result>) => void;

/** Sends what moves money. A message with no answer keeps a notice on every page until it gets one. */
export class Outbox {
  readonly #gateway: Gateway;
  readonly #notices = new Map<string, HTMLElement>();
  readonly #underWay = new Set<string>();

  constructor(gateway: Gateway) {
    this.#gateway = gateway;
    addEventListener('beforeunload', (event) => {
      if (this.#notices.size + this.#underWay.size > 0) event.preventDefault();
    });
  }

  /** `onOutcome` is called again for each resend. `headers` go with the first attempt only. */
  async send(message: string, onOutcome: OnOutcome, headers?: Record<string, string>): Promise<void> {
    if (this.#underWay.has(message)) return;
    this.#underWay.add(message);
    const outcome = await this.#gateway.send(message, this.#notices.has(message) ? undefined : headers);
    this.#underWay.delete(message);
    if (outcome.kind === 'answered' || ABOUT_THE_MESSAGE.has(outcome.httpStatus ?? 0)) this.#dismiss(message);
    onOutcome(outcome);
    if (outcome.kind === 'lost') this.#offerResend(message, onOutcome);
  }

  #offerResend(message: string, onOutcome: OnOutcome): void {
    const sent = describeMessage(message, this.#gateway.options);
    const rxNumber = sent?.claim?.rxNumber;
    const subject = sent?.event === '11' ? 'a reversal' : rxNumber ? `Rx ${rxNumber}` : 'a message';
    const resend = button('Resend the same message', () => this.send(message, onOutcome), 'button primary');
    const notice = h(
      'div',
      { role: 'alert' },
      banner(
        'warn',
        `No answer to ${subject}`,
        'It may have gone through. The same message is safe to resend; a new one could be acted on twice.',
        button('Dismiss', () => this.#dismiss(message)),
        resend,
      ),
    );
    this.#dismiss(message);
    this.#notices.set(message, notice);
    byId('unanswered', HTMLElement).append(notice);
    resend.focus();
  }

  #dismiss(message: string): void {
    this.#notices.get(message)?.remove();
    this.#notices.delete(message);
  }
}

import type { Account, Accumulators } from '../../src/claims/account.js';
import { type IsoDate, type LocalTime, localTime } from '../../src/claims/dates.js';
import type { Release } from '../../src/concurrency/keyed-lock.js';
import type { VersionedAccount } from '../../src/ledger/ledger.js';
import type { AccountUpdate, Asked, Intent, NewEntry, StoredIntent } from '../../src/ledger/records.js';
import type { Exchange, Services } from './exchange.js';

/** An operation's result, with what the ledger is to record beside the response. */
export interface Outcome<Result> {
  result: Result;
  /** The response status letter. */
  status: string;
  entry?: NewEntry;
  account?: AccountUpdate;
}

/** What is about to leave for an outside adjudicator. */
export type Purpose = Pick<Intent, 'kind' | 'traceNumber' | 'rxNumber' | 'claimEntryId'>;

export type Operation<Request, Result> = (turn: Turn, request: Request) => Promise<Outcome<Result>>;

/** Another instance has the same delivery key in hand, or has just answered it. The pipeline looks again. */
export class KeyInUse extends Error {}

/** One try at answering a request: what it has read and holds, up to its commit. */
export class Turn {
  readonly services: Services;
  readonly exchange: Exchange;
  readonly asked: Asked;
  /** The time that its answer and its entry carry. */
  now: LocalTime;
  readonly referenceNumber: number;
  /** Answers a claim that was left in doubt, as if its pharmacy had sent it again. */
  readonly settle: (services: Services, intent: StoredIntent, withdraw?: Turn['withdraw']) => Promise<void>;
  /** Has the adjudicator reverse this claim in doubt, which is then closed and not sent again. */
  withdraw?: () => Promise<void>;
  /** What an earlier try with this key left in doubt. */
  intent?: StoredIntent;
  /** The attempt whose lease this turn holds. */
  attempt?: number;
  #family?: string;
  #account?: VersionedAccount;
  #release?: Release;
  #ended = false;

  constructor(
    services: Services,
    exchange: Exchange,
    asked: Asked,
    referenceNumber: number,
    settle: Turn['settle'],
  ) {
    this.services = services;
    this.exchange = exchange;
    this.asked = asked;
    this.now = localTime(asked.receivedAtMs, exchange.payer.timeZone);
    this.referenceNumber = referenceNumber;
    this.settle = settle;
  }

  async openAccount(family: string, since: IsoDate): Promise<Account> {
    if (this.#family !== undefined) throw new Error('A claim may open one account only');
    this.#family = family;
    const { iin } = this.asked;
    this.#release = await this.services.accountLocks.acquire(`${iin}\n${family}`);
    // An adjudicator that timed out may get here after its turn.
    if (this.#ended) this.end();
    this.#account = await this.services.ledger.readAccount(iin, family, since);
    return this.#account;
  }

  /** Undefined when no account was opened. Even unchanged sums move the version on, since the history has changed. */
  accountUpdate(change: (sums: Accumulators) => Accumulators): AccountUpdate | undefined {
    if (this.#family === undefined || !this.#account) return undefined;
    const { version, accumulators } = this.#account;
    return { family: this.#family, readVersion: version, accumulators: change(accumulators) };
  }

  end(): void {
    this.#ended = true;
    this.#release?.();
    this.#release = undefined;
  }
}

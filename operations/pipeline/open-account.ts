import type { Account, Accumulators } from '../../src/claims/account.js';
import type { IsoDate } from '../../src/claims/dates.js';
import type { Release } from '../../src/concurrency/keyed-lock.js';
import type { AccountUpdate } from '../../src/ledger/records.js';
import type { Services } from './services.js';

/** The one family account that a decision may read. Other claims of that family in this process wait until it closes. */
export class OpenAccount {
  readonly #services: Services;
  readonly #iin: string;
  #family?: string;
  #read?: Omit<AccountUpdate, 'family'>;
  #release?: Release;
  #isClosed = false;

  constructor(services: Services, iin: string) {
    this.#services = services;
    this.#iin = iin;
  }

  async read(family: string, since: IsoDate): Promise<Account> {
    if (this.#family !== undefined) throw new Error('A claim may open one account only');
    this.#family = family;
    this.#release = await this.#services.accountLocks.acquire(`${this.#iin}\n${family}`);
    // An adjudicator that has timed out can get the lock after its request has ended, and must not keep it.
    if (this.#isClosed) this.close();
    const account = await this.#services.ledger.readAccount(this.#iin, family, since);
    this.#read = { readVersion: account.version, accumulators: account.accumulators };
    return account;
  }

  /** Undefined when no account was read. Even unchanged sums move the version on, since the fills have changed. */
  update(change: (sums: Accumulators) => Accumulators): AccountUpdate | undefined {
    if (this.#family === undefined || !this.#read) return undefined;
    const { readVersion, accumulators } = this.#read;
    return { family: this.#family, readVersion, accumulators: change(accumulators) };
  }

  close(): void {
    this.#isClosed = true;
    this.#release?.();
    this.#release = undefined;
  }
}

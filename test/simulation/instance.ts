import { setTimeout as sleep } from 'node:timers/promises';
import { StoreError } from '../../src/ledger/ledger.js';
import { openLedger } from '../../src/ledger/open-ledger.js';
import { start } from '../support/gateway.js';

export const LEDGER_CALLS = [
  'commit',
  'startAttempt',
  'endAttempt',
  'findDelivery',
  'findIntent',
  'findIntents',
  'findClaims',
  'readAccount',
  'nextReferenceNumber',
];

/** Far less than a real one, so that no run waits for a crashed instance, and a live one is sometimes overtaken. */
const LEASE_MS = 30;
/** Lets requests that were sent together read before any of them writes. */
const COMMIT_PAUSE_MS = 3;

/** A gateway whose ledger fails on cue. `fault` is `{ call, after, crash }`; a crash fails every later call too. */
export class Instance {
  fault;
  crashed = false;
  gateway;

  constructor(store, folder, sabotage) {
    Object.assign(this, { store, folder, sabotage });
  }

  async restart() {
    await this.gateway?.close();
    this.crashed = false;
    const real = await openLedger(this.store, { folder: this.folder });
    const replaced = this.sabotage(real);
    const ledger = new Proxy(real, {
      get(_, name) {
        const method = replaced[name] ?? real[name]?.bind(real);
        return LEDGER_CALLS.includes(name) ? (...given) => call(name, method, given) : method;
      },
    });
    const call = (name, method, given) =>
      this.#call(name, () => method(...(name === 'startAttempt' ? [given[0], LEASE_MS] : given)));
    this.gateway = await start({ folder: this.folder, ledger });
  }

  async #call(name, act) {
    if (name === 'commit') await sleep(COMMIT_PAUSE_MS);
    if (this.crashed) throw new StoreError('Simulated crash');
    if (this.fault?.call !== name) return await act();
    const { after, crash } = this.fault;
    this.fault = undefined;
    if (after) await act();
    this.crashed ||= crash;
    throw new StoreError('Simulated fault');
  }
}

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openStore } from '../../src/ledger/open-ledger.js';
import { IS_IN_DOUBT } from '../../src/ledger/statements.js';
import { writeSetup } from '../support/setup.js';
import { Clock } from './clock.js';
import { diceFor } from './dice.js';
import { Instance } from './instance.js';
import { openPayers, PAYERS } from './payers.js';
import { Counter } from './pharmacy/counter.js';
import { MEMBERS, Plan, UNCOVERED_PRODUCT } from './plan.js';

/** Everything in one run: two gateways on one store, the adjudicators, the pharmacies, and what is known of them. */
export class World {
  clock = new Clock();
  plan = new Plan();
  operations = 0;
  counts = {};
  /** Whether the network and the adjudicators fail at all, and whether the store does in this round. */
  hasFaults = true;
  isStormy = false;
  /** Whether the background check runs in this round. */
  hasCheck = false;
  /** No pharmacy starts another story. */
  isClosing = false;
  lastEntryId = 0;
  billsByEntry = new Map();
  /** The bills on which an adjudicator's books and the ledger may differ. */
  billsToCompare = new Set();
  #counters = new Map();

  constructor(seed, address) {
    Object.assign(this, { seed, address, dice: diceFor(seed) });
    for (const payer of PAYERS) {
      for (let index = 0; index < payer.pharmacies; index++) {
        const counter = new Counter(this, payer, index);
        this.#counters.set(`${payer.iin} ${counter.pharmacy}`, counter);
      }
    }
    this.counters = [...this.#counters.values()];
  }

  async open(sabotage) {
    const adjudicators = await openPayers((iin, pharmacy) => this.counterOf(iin, pharmacy).books);
    this.folder = writeSetup({
      members: MEMBERS,
      config: { adjudicators, sandbox: false, limits: { eventLoopDelayMs: 60_000 } },
      files: { 'formulary.csv': this.plan.formularyFile() },
    });
    this.store = await openStore(this.address, { folder: this.folder });
    this.instances = [1, 2].map((number) => new Instance(this, diceFor(`${this.seed} ${number}`), sabotage));
    onTestFinished(async () => {
      await Promise.all(this.instances.map((instance) => instance.close()));
      await this.store.close();
    });
    for (const instance of this.instances) await instance.restart();
  }

  counterOf(iin, pharmacy) {
    return this.#counters.get(`${iin} ${pharmacy}`);
  }

  doubts() {
    return this.store.read(`SELECT iin, pharmacy, trace_number, rx_number FROM intents WHERE ${IS_IN_DOUBT}`);
  }

  covers({ counter, facts: { din } }) {
    return counter.payer.isPlan ? this.plan.covers(din) : din !== UNCOVERED_PRODUCT;
  }

  async reloadFormulary() {
    this.count('gateway: reload');
    this.plan.changeFormulary(this.dice);
    writeFileSync(join(this.folder, 'formulary.csv'), this.plan.formularyFile());
    await Promise.all(this.instances.map(({ gateway }) => gateway.reload()));
  }

  count(event) {
    this.counts[event] = (this.counts[event] ?? 0) + 1;
  }
}

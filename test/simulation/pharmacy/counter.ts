import { diceFor } from '../dice.js';
import { Books } from '../outside/books.js';
import { PRODUCTS } from '../plan.js';

const LOG_LINES = 60;
const FORMATS = [['fhir'], ['fhir', 'cpha3'], ['fhir'], ['cpha3'], ['fhir', 'fhir', 'cpha3']];

export const contentOf = ({ rx, clientId, priceCents }) => `${rx} ${clientId} ${priceCents}`;

/**
 * One pharmacy's dealings with one payer, and what it means by them. Every counter uses the same trace numbers and Rx
 * numbers, and the two series overlap, so that a lookup that mixes them up finds something.
 */
export class Counter {
  /** Its latest bill for each trace number, which is how the ledger's entries are known. */
  billsByTrace = new Map();
  /** Its latest bill for each Rx number, certificate and price, which is how an outside payment is known. */
  billsByContent = new Map();
  /** The bills of the prescription in hand. */
  bills = [];
  /** A paid bill of an earlier prescription, for mistyped numbers to hit. */
  neighbour;
  /** The last messages that it wrote, any of which the network may deliver late. */
  recentMessages = [];
  /** What its details should list. */
  rows = [];
  #log = [];
  #lastTrace = 100;
  #lastRx = 120;
  #products = 0;

  constructor(world, payer, index) {
    const pharmacy = `SK${10001 + index}`;
    const dice = diceFor(`${world.seed} ${payer.iin} ${pharmacy}`);
    Object.assign(this, { world, payer, pharmacy, dice, formats: FORMATS[index % FORMATS.length] });
    this.books = payer.isPlan ? undefined : new Books(world, dice);
  }

  newTrace() {
    return ++this.#lastTrace;
  }

  /** It differs from every product of the last days, so that no bill is a duplicate by accident. */
  newProduct() {
    return PRODUCTS[this.#products++ % PRODUCTS.length];
  }

  /** Takes up the next prescription, and gives the facts of its first fill. */
  newPrescription() {
    const { world, dice } = this;
    this.neighbour = this.bills.findLast((bill) => bill.stands) ?? this.neighbour;
    this.bills = [];
    const facts = {
      rx: ++this.#lastRx,
      member: world.plan.nextPatient(dice),
      din: this.newProduct(),
      serviceDate: world.clock.today,
      priceCents: 2000 + dice.below(6000),
      earlierCents: dice.chance(15) ? 1 + dice.below(1500) : undefined,
      interventions: dice.chance(15) ? [dice.pick(['MV', 'MR', 'MP', 'UF'])] : [],
    };
    if (facts.earlierCents) world.count('claim: after an earlier payer');
    if (facts.interventions.length > 0) world.count('claim: with an intervention code');
    return facts;
  }

  /**
   * A bill is one claim as the pharmacy means it, however many messages carry it. Its `intent` is `wanted`, then
   * `given up` once the pharmacy cancels or corrects it, and `gone` once the gateway has answered that.
   */
  newBill(facts, more = {}) {
    const bill = {
      counter: this,
      facts,
      trace: more.trace ?? this.newTrace(),
      intent: 'wanted',
      /** The days on which it was sent, any of which may be its day of adjudication. */
      days: new Set(),
      headerIds: new Set(),
      /** The codes with which it may rightly be denied. */
      denials: new Set(),
      /** Whether it stands paid in the ledger, and how often it does in an outside adjudicator's books. */
      stands: false,
      timesPaidOutside: 0,
      ...more,
    };
    this.billsByTrace.set(bill.trace, bill);
    this.billsByContent.set(contentOf({ ...facts, clientId: facts.member.clientId }), bill);
    this.bills.push(bill);
    return bill;
  }

  note(line) {
    const { round, today } = this.world.clock;
    if (this.#log.push(`round ${round}, ${today}: ${line}`) > LOG_LINES) this.#log.shift();
  }

  /** Stops the run unless it holds, and tells what led there. */
  ensure(holds, rule, bill) {
    if (holds) return;
    const subject = bill ? ` (trace ${bill.trace}, Rx ${bill.facts.rx}, ${bill.intent})` : '';
    const where = `Seed ${this.world.seed}, pharmacy ${this.pharmacy} at the ${this.payer.name}`;
    throw new Error(`${rule}${subject}\n${where}:\n${this.#log.join('\n')}`);
  }
}

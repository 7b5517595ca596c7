// Makes up what two pharmacies send for two families.
import { claim, IIN, reversal } from '../support/messages.js';

export const OUTSIDE_IIN = '999002';
export const PHARMACIES = ['ON10001', 'ON20002'];
export const MEMBERS = [
  { clientId: '100', firstName: 'Anne', lastName: 'Tremblay', birthDate: '1956-03-23' },
  { clientId: '100', firstName: 'Luc', lastName: 'Tremblay', birthDate: '1990-11-02' },
  { clientId: '200', firstName: 'Mei', lastName: 'Wong', birthDate: '1971-07-14' },
];

export class Pharmacies {
  /** Every request so far. `days` gathers the days on which it was sent, and `record` is its stored answer. */
  requests = [];
  #dice;
  #month = 0;

  constructor(dice) {
    this.#dice = dice;
  }

  /** One to three requests that go at the same time, chosen so that they often meet. */
  nextBatch(today) {
    const { below, chance } = this.#dice;
    // A deductible that is never used up would hide as much as one that always is.
    if (chance(15)) this.#month++;
    const batch = [this.#next(today)];
    for (let more = chance(50) ? 1 + below(2) : 0; more > 0; more--)
      batch.push(chance(35) ? batch[0] : this.#next(today, batch[0]));
    return batch;
  }

  reversalOf(paid, claimDay, { rx, pharmacy = paid.pharmacy } = {}) {
    const { iin, outside, trace } = paid;
    paid.reversals++;
    const message = reversal({ iin, pharmacy, trace, rx, date: claimDay });
    return this.#add({ kind: 'reversal', iin, outside, pharmacy, trace, claimDay, message, target: paid });
  }

  #next(today, beside) {
    const { below, chance, pick } = this.#dice;
    const recent = this.requests.slice(-12);
    const recentClaim = pick(recent.filter(({ kind }) => kind === 'claim'));
    const earlier = beside?.kind === 'claim' ? beside : (beside?.target ?? recentClaim);
    const roll = below(100);
    if (!earlier || roll < 40) return this.#newClaim();
    if (roll < 48) return this.#newClaim(earlier);
    if (roll < 70) return pick(chance(80) ? recent : this.requests);
    const target = chance(85) ? earlier : pick(this.requests.filter(({ kind }) => kind === 'claim'));
    const naming = {
      rx: chance(50) ? target.trace : undefined,
      pharmacy: chance(10) ? pick(PHARMACIES) : undefined,
    };
    const claimDay = target.record?.day ?? target.days[0] ?? today;
    return this.reversalOf(target, claimDay, naming);
  }

  /** With `again`, the same fill is billed under a new key. */
  #newClaim(again) {
    const { below, chance, pick } = this.#dice;
    const { outside, pharmacy, member, serviceDate } = again ?? {
      outside: chance(45),
      pharmacy: pick(PHARMACIES),
      member: pick(MEMBERS),
      serviceDate: new Date(Date.UTC(2000, this.#month % 300, 1 + below(28))).toISOString().slice(0, 10),
    };
    const [iin, trace, cents] = [
      outside ? OUTSIDE_IIN : IIN,
      `${this.requests.length + 1}`,
      500 + below(6000),
    ];
    const message = claim({
      iin,
      pharmacy,
      member,
      trace,
      rx: trace,
      date: serviceDate,
      amounts: { DrugCost: cents / 100 },
    });
    const spoiled = chance(8) && outside;
    return this.#add({
      kind: 'claim',
      iin,
      outside,
      pharmacy,
      member,
      serviceDate,
      trace,
      cents,
      spoiled,
      reversals: 0,
      message,
    });
  }

  #add(request) {
    this.requests.push(Object.assign(request, { days: [] }));
    return request;
  }
}

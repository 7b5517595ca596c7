// The drug plan behind the plan engine: its data files, and what it should pay. It shares no code with the product.

const DEDUCTIBLE_CENTS = 4000;
const MAXIMUM_CENTS = 9000;
const PATIENT_PERCENT = 20;
const FAMILIES = 150;
const PEOPLE = [
  { firstName: 'Anne', lastName: 'Tremblay', birthDate: '1956-03-23' },
  { firstName: 'Luc', lastName: 'Tremblay', birthDate: '1990-11-02' },
];

export const QUANTITY = 30;
export const PRODUCTS = Array.from({ length: 40 }, (_, index) => `0${9910000 + index}`);
/** No adjudicator ever covers it. */
export const UNCOVERED_PRODUCT = '09900005';
export const PLAN_RULES = {
  deductible: { amount: DEDUCTIBLE_CENTS / 100, period: 'year', per: 'family' },
  planMax: { amount: MAXIMUM_CENTS / 100, period: 'year', per: 'person' },
  coinsurance: { percent: PATIENT_PERCENT },
};

const peopleOf = (family) => PEOPLE.map((person) => ({ ...person, clientId: `${1000 + family}` }));

export const onSecondCertificate = (member) => ({ ...member, clientId: `9${member.clientId}` });

export const MEMBERS = Array.from({ length: FAMILIES }, (_, family) => peopleOf(family))
  .flat()
  .flatMap((member) => [member, onSecondCertificate(member)]);

export class Plan {
  #listings = new Map(PRODUCTS.map((din) => [din, { isCovered: true, unitCents: 300 }]));
  #deductibles = {};
  #payments = {};
  #visits = 0;

  /** A few families are ill at a time, so that pharmacies contend for them and use up their limits. */
  nextPatient({ below, pick }) {
    return pick(peopleOf((Math.floor(this.#visits++ / 10) + below(3)) % FAMILIES));
  }

  changeFormulary({ below, chance }) {
    for (const din of PRODUCTS)
      this.#listings.set(din, { isCovered: chance(92), unitCents: 100 + below(200) });
  }

  formularyFile() {
    const rows = [...this.#listings].map(
      ([din, { isCovered, unitCents }]) =>
        `${din},Drug ${din},${isCovered ? 'covered' : 'not-covered'},${(unitCents / 100).toFixed(2)}`,
    );
    return ['din,name,status,unit_price', ...rows].join('\n');
  }

  covers(din) {
    return this.#listings.get(din)?.isCovered ?? false;
  }

  /** Prices a bill by today's formulary, and counts it against its patient's limits. */
  pay({ member, din, priceCents, earlierCents = 0 }) {
    const [family, person] = [member.clientId, `${member.clientId} ${member.firstName}`];
    const eligible = Math.min(priceCents, QUANTITY * this.#listings.get(din).unitCents);
    const deductible = Math.min(eligible, DEDUCTIBLE_CENTS - (this.#deductibles[family] ?? 0));
    const share = eligible - deductible - Math.round(((eligible - deductible) * PATIENT_PERCENT) / 100);
    const left = MAXIMUM_CENTS - (this.#payments[person] ?? 0);
    const cents = Math.min(share, left, Math.max(0, eligible - earlierCents));
    const payment = {
      family,
      person,
      deductible,
      cents,
      isCut: eligible < priceCents,
      isCapped: left < share,
    };
    this.#count(payment, 1);
    return payment;
  }

  giveBack(payment) {
    this.#count(payment, -1);
  }

  #count({ family, person, deductible, cents }, sign) {
    this.#deductibles[family] = (this.#deductibles[family] ?? 0) + sign * deductible;
    this.#payments[person] = (this.#payments[person] ?? 0) + sign * cents;
  }
}

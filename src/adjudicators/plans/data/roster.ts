import { FIRST_DATE } from '../../../claims/dates.js';
import { isSameFamily, type MemberIndex } from '../engine/match-person.js';
import type { Enrolment } from '../engine/model.js';
import { foldText } from '../engine/spelling.js';

const MAX_ROWS_PER_NUMBER = 1000;
const SHARDS = 64;

/** Enrolments by a number. One large map would stall claims each time it grew during a reload. */
class Index {
  readonly #shards: Map<string, Enrolment[]>[] = [];

  get(number: string): readonly Enrolment[] {
    return this.#shard(number).get(number) ?? [];
  }

  add(number: string, enrolment: Enrolment): void {
    // `concat` allocates no spare room, as `push` would for every family.
    this.#shard(number).set(number, this.get(number).concat(enrolment));
  }

  #shard(number: string): Map<string, Enrolment[]> {
    let hash = 0;
    for (let index = 0; index < number.length; index++)
      hash = (hash * 31 + number.charCodeAt(index)) % SHARDS;
    this.#shards[hash] ??= new Map();
    return this.#shards[hash] as Map<string, Enrolment[]>;
  }
}

export class Roster implements MemberIndex {
  readonly #byClientId = new Index();
  readonly #byHealthNumber = new Index();

  withClientId(clientId: string): readonly Enrolment[] {
    return this.#byClientId.get(clientId);
  }

  withHealthNumber(healthNumber: string): readonly Enrolment[] {
    return this.#byHealthNumber.get(healthNumber);
  }

  /** Returns why the enrolment cannot stand beside the earlier ones, if it cannot. */
  add(enrolment: Enrolment): string | undefined {
    const { clientId, healthNumber, birthDate } = enrolment;
    const sharing = this.withClientId(clientId);
    if (
      Math.max(sharing.length, healthNumber ? this.withHealthNumber(healthNumber).length : 0) >=
      MAX_ROWS_PER_NUMBER
    ) {
      return `Over ${MAX_ROWS_PER_NUMBER} rows have this client ID or health number. Give each family its own.`;
    }
    const bornTogether = sharing.filter((one) => one.birthDate === birthDate && isSameFamily(one, enrolment));
    const repeated = bornTogether.find((one) => isSamePerson(one, enrolment) && overlap(one, enrolment));
    if (repeated)
      return `Row ${repeated.row} covers the same person on the same days. Remove one, or give it an end date.`;
    // The birth date alone names anyone else, so that correcting a name keeps the person's history.
    if (bornTogether.some((one) => !isSamePerson(one, enrolment))) {
      for (const twin of [...bornTogether, enrolment]) twin.person = `${birthDate} ${twinName(twin)}`;
    }
    this.#byClientId.add(clientId, enrolment);
    if (healthNumber) this.#byHealthNumber.add(healthNumber, enrolment);
    return undefined;
  }
}

function twinName({ patientCode = '', firstName }: Enrolment): string {
  return `${foldText(firstName)} ${patientCode}`.trimEnd();
}

function isSamePerson(left: Enrolment, right: Enrolment): boolean {
  return twinName(left) === twinName(right);
}

function overlap(left: Enrolment, right: Enrolment): boolean {
  const endsBefore = ({ end }: Enrolment, { start = FIRST_DATE }: Enrolment) =>
    end !== undefined && end < start;
  return !endsBefore(left, right) && !endsBefore(right, left);
}

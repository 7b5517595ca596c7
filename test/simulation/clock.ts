/** Regina has no summer time, so one offset serves the whole run. */
export const TIME_ZONE = 'America/Regina';
export const FIRST_DAY = '2026-03-02';
const ROUNDS_A_DAY = 8;
const HOUR_MS = 3_600_000;

export const dayAfter = (day, days = 1) =>
  new Date(Date.parse(day) + days * 24 * HOUR_MS).toISOString().slice(0, 10);

/** A day as CPhA3 writes it. */
export const shortDay = (day) => day.slice(2).replaceAll('-', '');

/** The time of the pharmacies, gateways and adjudicators alike. The day changes only between rounds. */
export class Clock {
  round = -1;
  today = FIRST_DAY;
  nowMs = Date.parse(`${FIRST_DAY}T00:00:00-06:00`);

  startRound() {
    this.round++;
    this.today = dayAfter(FIRST_DAY, Math.floor(this.round / ROUNDS_A_DAY));
    this.nowMs = Date.parse(`${this.today}T09:00:00-06:00`) + (this.round % ROUNDS_A_DAY) * HOUR_MS;
  }

  /** A `Bundle.timestamp` that is later than every earlier one, and earlier than the message's arrival. */
  stamp() {
    this.nowMs += 2000;
    return new Date(this.nowMs - 1000).toISOString();
  }
}

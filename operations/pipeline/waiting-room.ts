import { AdjudicatorError } from '../../src/adjudicators/adjudicator.js';
import type { Release } from '../../src/concurrency/keyed-lock.js';
import type { Payer } from './request.js';

const FEWEST_SHARES = 4;

/** Gives each outside adjudicator a share of the requests under way, so that stalled ones leave room for the rest. */
export class WaitingRoom {
  readonly #rooms = new Map<Payer, { free: number }>();

  constructor(payers: Iterable<Payer>, requestsAtOnce: number) {
    const outside = [...payers].filter(({ adjudicator }) => !adjudicator.pure);
    const share = Math.floor(requestsAtOnce / Math.max(FEWEST_SHARES, outside.length + 1));
    for (const payer of outside) this.#rooms.set(payer, { free: Math.max(1, share) });
  }

  enter(payer: Payer): Release {
    const room = this.#rooms.get(payer);
    if (!room) return () => {};
    if (room.free === 0)
      throw new AdjudicatorError('unreachable', 'Too many requests are waiting for the adjudicator.');
    room.free--;
    return () => void room.free++;
  }
}

// For an adjudicator that finds the claim to reverse by Rx number and day. It cannot tell two requests about one Rx
// number apart, so only one may be in doubt at a time: a reversal sent again would otherwise undo the rebill.
import type { CallContext, PaidClaim } from '../../src/adjudicators/adjudicator.js';
import { daysBetween, type IsoDate } from '../../src/claims/dates.js';
import { isSameNumber } from '../../src/claims/envelope.js';
import type { StoredIntent } from '../../src/ledger/records.js';
import type { Purpose, Turn } from './turn.js';

const MAX_RETRIED_DAYS = 31;

/** Before a claim first leaves, whatever else is in doubt about its Rx number is settled. */
export async function settleRivals(turn: Turn, purpose: Purpose): Promise<void> {
  if (purpose.kind !== 'claim' || turn.intent) return;
  for (const intent of await rivalsOf(turn, purpose)) await turn.settle(turn.services, intent);
}

/** Of two claims that record their intents at once, at least one sees the other's. */
export async function mustGiveWay(turn: Turn, purpose: Purpose): Promise<boolean> {
  return purpose.kind === 'claim' && turn.attempt === 1 && (await rivalsOf(turn, purpose)).length > 0;
}

/** What the adjudicator is told of the other requests about the Rx number. */
export async function rxNumberContext(turn: Turn, purpose: Purpose): Promise<Partial<CallContext>> {
  const { rxNumber = '', claimEntryId } = purpose;
  const intents = claimEntryId === undefined ? [] : await otherIntents(turn, purpose);
  const leaving = intents.map((intent) => intent.claimEntryId);
  const othersWithRxNumber = async (date: IsoDate): Promise<PaidClaim[]> => {
    const entries = await turn.services.ledger.findClaims(turn.asked, { date, rxNumber });
    // Between claims that are all being reversed, it does not matter which goes first.
    return entries
      .filter(({ reversed, entryId }) => !reversed && entryId !== claimEntryId && !leaving.includes(entryId))
      .map(({ record: { claim, receipt } }) => ({ claim, adjudicationDate: date, receipt }));
  };
  // A pharmacy may try a reversal again under a new delivery key.
  return leaving.includes(claimEntryId) ? { othersWithRxNumber, inDoubt: true } : { othersWithRxNumber };
}

/** Those that may have reached the adjudicator on the same day as this one will. */
async function rivalsOf(turn: Turn, purpose: Purpose): Promise<StoredIntent[]> {
  const intents = await otherIntents(turn, purpose);
  return intents.filter(
    ({ date, attempts }) => daysBetween(date, turn.now.date) <= (attempts > 1 ? MAX_RETRIED_DAYS : 1),
  );
}

async function otherIntents({ services, asked }: Turn, purpose: Purpose): Promise<StoredIntent[]> {
  const { rxNumber } = purpose;
  if (rxNumber === undefined) return [];
  const intents = await services.ledger.findIntents(asked, purpose);
  return intents.filter(
    (intent) => intent.key !== asked.key && isSameNumber(intent.rxNumber ?? '', rxNumber),
  );
}

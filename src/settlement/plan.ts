import type { Figures } from '../claims/code-table.js';
import type { CodeName } from '../claims/codes.js';
import type { IsoDate } from '../claims/dates.js';
import type { Doubt } from '../claims/history.js';

/** How and when the request in hand arrived. */
export interface Arrival {
  key: string;
  /** The adjudicator's day. */
  today: IsoDate;
  /** When the pharmacy wrote it, by its own clock. A CPhA3 record does not say. */
  writtenAtMs?: number;
  /** The delivery keys of the doubts that this request has already settled, or tried to. */
  handled: ReadonlySet<string>;
}

/** Why the gateway itself says no: the name of a response code, and the figures for its note. */
export interface Reason {
  name: CodeName;
  figures?: Figures;
}

/** Another request is in doubt, and the one in hand cannot be decided until that is settled. */
export interface SettleFirst {
  action: 'settle-first';
  doubt: Doubt;
  step: 'send-again' | 'withdraw';
  /** The request in hand goes ahead even if the doubt cannot be settled. */
  isOptional: boolean;
}

import type { Client } from '../../src/access/client.js';
import type { Adjudicator } from '../../src/adjudicators/adjudicator.js';
import type { CodeTable } from '../../src/claims/code-table.js';
import type { Envelope, Language, Transaction, WireFormat } from '../../src/claims/envelope.js';
import type { KeyedLock } from '../../src/concurrency/keyed-lock.js';
import type { Ledger } from '../../src/ledger/ledger.js';
import type { SentRequest } from '../../src/ledger/records.js';
import type { EventCode } from '../../src/messages/events.js';
import type { Profiles } from '../../src/messages/profiles.js';
import type { ReaderSettings } from '../../src/messages/read/reading.js';
import type { Outcome, Turn } from './turn.js';
import type { WaitingRoom } from './waiting-room.js';

/** One IIN that the gateway answers for. */
export interface Payer {
  iin: string;
  name: string;
  timeZone: string;
  codes: CodeTable;
  reader: ReaderSettings;
  adjudicator: Adjudicator;
}

export type Payers = ReadonlyMap<string, Payer>;

/** What every operation works with. */
export interface Services {
  ledger: Ledger;
  payers: ReadonlyMap<string, Payer>;
  profiles: Profiles;
  receivers: Record<WireFormat, Receiver>;
  deliveryLocks: KeyedLock;
  accountLocks: KeyedLock;
  waitingRoom: WaitingRoom;
}

/** What may be logged of a call. It is filled in as the call goes, so that a refusal logs what was known. */
export interface CallSummary {
  event?: string;
  iin?: string;
  pharmacy?: string;
  /** The response status letter. */
  result?: string;
  replayed?: boolean;
}

/** One request, before it is read. */
export interface Call {
  request: SentRequest;
  client?: Client;
  nowMs: number;
  language?: Language;
  /** The only events that its route takes. */
  events?: readonly EventCode[];
  /** It comes from the ledger and was validated when it came in, perhaps under other rules. */
  stored?: boolean;
  summary: CallSummary;
}

/** A request that was read, and the way to answer it in its own format. */
export interface Exchange {
  event: string;
  payer: Payer;
  envelope: Envelope;
  /** A resend has equal facts. */
  facts: Transaction;
  text: string;
  run(turn: Turn): Promise<Outcome<string>>;
}

/** Reads one wire format, or throws a `Refusal`. */
export type Receiver = (call: Call) => Exchange;

import type { Claim } from '../../claims/claim.js';
import type { CodeTable } from '../../claims/code-table.js';
import { daysBetween } from '../../claims/dates.js';
import type { FormularyEntry, FormularyQuery } from '../../claims/formulary.js';
import type { ReversalDecision } from '../../claims/reversal.js';
import type { Adjudication, Adjudicator, CallContext, ClaimContext, PaidClaim } from '../adjudicator.js';
import type { PlanData } from './data/load.js';
import { admit, decide, historySince } from './engine/decide.js';
import { familyOf } from './engine/match-person.js';
import { Voice } from './engine/voice.js';
import { lookUp } from './look-up.js';

/** Joins the engine to its data files and to the ledger. */
export class PlanAdjudicator implements Adjudicator {
  readonly pure = true;
  readonly #codes: CodeTable;
  readonly #load: () => Promise<PlanData>;
  #data: PlanData;
  #reloading: Promise<unknown> = Promise.resolve();

  constructor(codes: CodeTable, data: PlanData, load: () => Promise<PlanData>) {
    this.#codes = codes;
    this.#data = data;
    this.#load = load;
  }

  async adjudicate(claim: Claim, context: ClaimContext): Promise<Adjudication> {
    const { now, envelope } = context;
    // Taken once, so that a reload never gives one claim both old and new data.
    const data = this.#data;
    const voice = new Voice(this.#codes, envelope.language);
    const member = admit({ claim, now, voice }, data.members);
    if ('status' in member) return { decision: member };
    const account = await context.openAccount(familyOf(member), historySince(claim, member.plan));
    return decide({ claim, now, voice, member, drugs: data, account });
  }

  reverse({ adjudicationDate, receipt }: PaidClaim, { now, envelope }: CallContext): ReversalDecision {
    const days = daysBetween(adjudicationDate, now.date);
    const limit = this.#data.plans.named(receipt.plan ?? '')?.reversalWindowDays ?? days;
    if (days <= limit) return { status: 'V', findings: [] };
    return {
      status: 'R',
      findings: [this.#codes.finding('reversalTooOld', envelope.language, { days, limit })],
    };
  }

  formulary(query: FormularyQuery): FormularyEntry[] {
    return lookUp(this.#data, query);
  }

  /** One at a time, so that a slow load never replaces a later one. */
  reload(): Promise<void> {
    const reloaded = this.#reloading.then(async () => {
      this.#data = await this.#load();
    });
    this.#reloading = reloaded.catch(() => undefined);
    return reloaded;
  }
}

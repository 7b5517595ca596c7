import { v5 as nameBasedUuid, v4 as uuid } from 'uuid';
import type { Claim } from '../../claims/claim.js';
import { addDays } from '../../claims/dates.js';
import { isSameNumber } from '../../claims/envelope.js';
import { MAX_QUERY_DAYS } from '../../claims/query.js';
import { Refusal } from '../../claims/refusal.js';
import type { ReversalDecision } from '../../claims/reversal.js';
import { type ClaimAnswer, readClaimAnswer } from '../../messages/read/claim-response.js';
import {
  type AnsweredRow,
  readDetailsAnswer,
  readReversalAnswer,
} from '../../messages/read/parameters-response.js';
import type { ResponseMessage } from '../../messages/read/response.js';
import { writeClaimRequest } from '../../messages/write/claim-request.js';
import { type Sender, writeQueryRequest, writeReversalRequest } from '../../messages/write/request.js';
import {
  type Adjudication,
  type Adjudicator,
  AdjudicatorError,
  badAnswer,
  type CallContext,
  type ClaimContext,
  type PaidClaim,
  unbalancedAnswer,
} from '../adjudicator.js';
import type { AdjudicatorHost } from '../kind.js';
import type { Upstream } from '../upstream/post.js';
import { ask } from './ask.js';

/** Forwards to a PCS endpoint, which must answer a repeated delivery key as it did the first time. */
export class FhirAdjudicator implements Adjudicator {
  readonly timeoutMs: number;
  readonly #upstream: Upstream;
  readonly #host: AdjudicatorHost;

  constructor(upstream: Upstream, host: AdjudicatorHost) {
    this.timeoutMs = upstream.timeoutMs;
    this.#upstream = upstream;
    this.#host = host;
  }

  async adjudicate(claim: Claim, context: ClaimContext): Promise<Adjudication> {
    const { source } = context;
    const text =
      source.format === 'fhir' ? source.text : writeClaimRequest(this.#sender(claim, context), claim);
    const event = claim.kind === 'dispense' ? '01' : '03';
    const read = (response: ResponseMessage) => readDecided(response, claim);
    try {
      const answer = await ask(
        this.#upstream,
        { text, event, traceNumber: claim.traceNumber, read },
        context,
      );
      const { decision, adjudicationDate, referenceNumber } = answer;
      return { decision, receipt: { adjudicationDate, ...(referenceNumber && { referenceNumber }) } };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // It may have paid the first attempt, and have been given stricter rules since.
      if (context.inDoubt && (error.reason === 'conflict' || (await this.#mayHavePaid(claim, context))))
        throw badAnswer('refuses a message that it may have paid before');
      if (source.format === 'fhir') throw error;
      throw new Refusal(
        error.reason,
        error.faults.map(({ location, ...fault }) => fault),
      );
    }
  }

  async reverse(
    { claim, adjudicationDate, receipt }: PaidClaim,
    context: CallContext,
  ): Promise<ReversalDecision> {
    const { iin, pharmacy, traceNumber } = claim;
    // With no receipt the Rx number could match another claim, and the key must stay free for a try that has one.
    const isBlind = receipt.adjudicationDate === undefined;
    const text = writeReversalRequest(this.#sender(claim, isBlind ? withNewKey(context) : context), {
      iin,
      pharmacy,
      traceNumber,
      adjudicationDate: receipt.adjudicationDate ?? adjudicationDate,
      referenceNumber: receipt.referenceNumber,
      rxNumber: isBlind ? undefined : claim.rxNumber,
    });
    try {
      return (
        await ask(this.#upstream, { text, event: '11', traceNumber, read: readReversalAnswer }, context)
      ).decision;
    } catch (error) {
      if (!(error instanceof Refusal) || (error.reason === 'conflict' && !context.inDoubt)) throw error;
      // The gateway wrote the message, so the pharmacy cannot mend it.
      throw new AdjudicatorError(
        'unreachable',
        'The adjudicator does not take the gateway’s reversal message.',
      );
    }
  }

  close(): Promise<void> {
    return this.#upstream.close();
  }

  /** False only when the upstream's own list of the pharmacy's claims is whole and lacks this one. */
  async #mayHavePaid(claim: Claim, context: CallContext): Promise<boolean> {
    const { iin, pharmacy, traceNumber } = claim;
    // Its clock may be a little behind ours, or ahead.
    const startDate = addDays(context.firstDate, -1);
    const endDate = addDays(startDate, MAX_QUERY_DAYS - 1);
    if (context.now.date >= endDate) return true;
    const text = writeQueryRequest(
      this.#sender(claim, withNewKey(context)),
      '31',
      { iin, pharmacy, traceNumber, startDate, endDate, rule: 'All', carrierGroups: [] },
      { filters: [['ServiceDate', claim.serviceDate]] },
    );
    try {
      const list = await ask(
        this.#upstream,
        { text, event: '31', traceNumber, read: readDetailsAnswer },
        context,
      );
      return list.refused || list.cursor !== undefined || list.rows.some((row) => couldBe(row, claim));
    } catch (error) {
      if (error instanceof Refusal || error instanceof AdjudicatorError) return true;
      throw error;
    }
  }

  // A stored answer echoes the header id of the first attempt, so the id follows from the delivery key.
  #sender({ iin, pharmacy }: Claim, { envelope, now }: CallContext): Sender {
    const name = `urn:pcs-gateway:delivery:${JSON.stringify([iin, pharmacy, envelope.deliveryKey])}`;
    return {
      envelope,
      headerId: nameBasedUuid(Buffer.from(name), nameBasedUuid.URL),
      timestamp: now.timestamp,
      systems: this.#host.systems,
      endpoint: `urn:pcs-gateway:iin:${iin}`,
    };
  }
}

function readDecided(response: ResponseMessage, claim: Claim): ClaimAnswer {
  const answer = readClaimAnswer(response, claim);
  if (response.focus?.text('use') !== claim.use) response.focus?.get('use').fail(`is not ${claim.use}`);
  if (answer.imbalances.length === 0) return answer;
  throw unbalancedAnswer(answer.imbalances);
}

function withNewKey(context: CallContext): CallContext {
  return { ...context, envelope: { ...context.envelope, deliveryKey: uuid() } };
}

function couldBe({ traceNumber, rxNumber }: AnsweredRow, claim: Claim): boolean {
  if (traceNumber !== undefined) return isSameNumber(traceNumber, claim.traceNumber);
  return rxNumber === undefined || claim.rxNumber === undefined || isSameNumber(rxNumber, claim.rxNumber);
}

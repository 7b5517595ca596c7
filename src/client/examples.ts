import { addDays, type IsoDate, localTime } from '../claims/dates.js';
import { EVENT_CODES, type EventCode } from '../messages/events.js';
import type { DispenseFields, ServiceFields } from './fields.js';
import { MessageBuilder } from './message-builder.js';

export type ExampleName = EventCode | 'second-payer';

export const EXAMPLE_NAMES: ExampleName[] = [...EVENT_CODES, 'second-payer'];

export interface ExampleOptions {
  /** The day of the service, the reversed claim or the query. Today at the demo adjudicator unless given. */
  date?: IsoDate;
  iin?: string;
  pharmacy?: string;
}

/** What the demo adjudicator knows. The member is made up. */
export const DEMO = {
  url: 'http://127.0.0.1:8080',
  iin: '999001',
  timeZone: 'America/Toronto',
  pharmacy: 'ON10001',
  member: {
    clientId: '100200300',
    carrier: '11',
    group: 'G1',
    firstName: 'Anne',
    lastName: 'Tremblay',
    birthDate: '1956-03-23',
  },
  dispense: {
    product: '02295261',
    quantity: 30,
    daysSupply: 30,
    price: { drugCostCents: 523, upchargeCents: 42, feeCents: 1199 },
  },
  service: { product: '09900010', price: { feeCents: 6000 } },
};

const LICENCES = 'https://fhir.infoway-inforoute.ca/NamingSystem/ca-on-license-';

/**
 * A message for the demo, with a new delivery key. The numbers are fixed, so that 11 reverses 01; and no two claims
 * share a product and a service date, so that none is refused as a duplicate of another.
 */
export function exampleMessage(name: ExampleName, options: ExampleOptions = {}): string {
  const now = localTime(Date.now(), DEMO.timeZone);
  const { date = now.date, iin, pharmacy = DEMO.pharmacy } = options;
  const timestamp = options.date ? localTime(Date.parse(`${date}T15:15:00Z`), DEMO.timeZone) : now;
  const builder = new MessageBuilder(
    { url: DEMO.url, iin: iin ?? DEMO.iin, pharmacy, software: { name: 'PX', version: '01' } },
    () => timestamp.timestamp,
  );
  const claim = {
    member: DEMO.member,
    serviceDate: date,
    pharmacist: { system: `${LICENCES}pharmacist`, value: '654321' },
  };
  const service: ServiceFields = { ...claim, ...DEMO.service };
  const dispense: DispenseFields = {
    ...claim,
    ...DEMO.dispense,
    traceNumber: '4711',
    rxNumber: '1234567',
    fill: 'first',
    prescriber: { system: `${LICENCES}physician`, value: '12345' },
  };
  switch (name) {
    case '01':
      return builder.dispense(dispense);
    case '02': {
      const serviceDate = addDays(date, -1);
      return builder.service({ ...service, serviceDate, traceNumber: '4712', rxNumber: '1234568' }, name);
    }
    case '03':
      return builder.service({ ...service, traceNumber: '4713', rxNumber: '1234569' }, name);
    case '04': {
      const other = {
        product: '09900001',
        price: { drugCostCents: 4000, feeCents: 800 },
        rxNumber: '1234570',
      };
      return builder.dispense({ ...dispense, ...other, traceNumber: '4714', payee: 'subscriber' }, name);
    }
    case 'second-payer':
      return builder.dispense({
        ...dispense,
        iin: iin ?? '999002',
        traceNumber: '4715',
        member: { ...DEMO.member, clientId: '700800900', carrier: undefined, group: undefined },
        earlierPayers: [{ iin: DEMO.iin, planType: 'private', paidCents: 1158 }],
      });
    case '11':
      return builder.reversal({ traceNumber: '4711', adjudicationDate: date });
    case '30':
      return builder.totals({ startDate: date }, '4716');
    case '31':
      return builder.details({ startDate: date }, '4717');
  }
}

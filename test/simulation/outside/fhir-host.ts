import { randomUUID } from 'node:crypto';
import { coded, dollars, EVENT_SYSTEM, HL7, linkTo, ownId, PCS, resourceOf } from '../../support/messages.js';
import { startHost } from './host.js';

const EVENTS = { '01': ['51', answerClaim], 11: ['61', answerReversal], 31: ['81', answerDetails] };

/** A FHIR upstream. It knows a resend by its `Bundle.identifier` alone, so a claim under two keys is paid twice. */
export function startFhirHost(booksOf) {
  return startHost((text) => {
    const bundle = JSON.parse(text);
    const header = bundle.entry[0].resource;
    const responsible = header.responsible.identifier ?? resourceOf(bundle, 'Organization').identifier[0];
    const books = booksOf(responsible.value);
    const [event, decide] = EVENTS[header.eventCoding.code];
    const respond = () => writeResponse(header, event, decide(books, bundle));
    return {
      books,
      answer: () => (event === '81' ? respond() : books.once(bundle.identifier.value, respond)),
    };
  });
}

function writeResponse(request, code, focus) {
  focus.id = randomUUID();
  const header = {
    resourceType: 'MessageHeader',
    id: randomUUID(),
    eventCoding: { system: EVENT_SYSTEM, code },
    source: { endpoint: 'https://payer.example/fhir' },
    response: { identifier: request.id, code: 'ok' },
    focus: [linkTo(focus)],
  };
  const entry = [header, focus].map((resource) => ({ fullUrl: `urn:uuid:${resource.id}`, resource }));
  return JSON.stringify({ resourceType: 'Bundle', type: 'message', entry });
}

const centsOf = (money) => Math.round((money?.value ?? 0) * 100);
const numberIn = ({ identifier }, kind) => identifier.find(({ system }) => system.endsWith(kind)).value;

function answerClaim(books, bundle) {
  const claim = resourceOf(bundle, 'Claim');
  const { reference } = claim.insurance.find(({ focal }) => focal).coverage;
  const coverage = bundle.entry.find(({ fullUrl }) => fullUrl === reference).resource;
  const trace = numberIn(claim, 'trace-number');
  const payment = books.pay({
    trace: Number(trace),
    rx: Number(numberIn(resourceOf(bundle, 'MedicationRequest'), 'rx-number')),
    clientId: coverage.subscriber?.identifier?.value ?? coverage.subscriberId,
    din: claim.item[0].productOrService.coding[0].code,
    serviceDate: claim.item[0].servicedDate,
    priceCents: centsOf(claim.total),
    earlierCents: centsOf(resourceOf(bundle, 'ClaimResponse')?.payment.amount),
  });
  const category = (code) => coded(`${PCS}adjudication-category-codes`, code);
  const amount = (code, cents) => ({ category: category(code), amount: dollars(cents / 100) });
  const adjudication = payment
    ? [amount('DrugCost', payment.priceCents), amount('Copay', payment.copayCents)]
    : [{ category: category('ResponseCodes'), reason: coded('urn:example:response-code', 'D1') }];
  return {
    resourceType: 'ClaimResponse',
    identifier: [ownId('reference-number', payment?.reference ?? '999999999')],
    status: 'active',
    type: claim.type,
    use: 'claim',
    patient: { display: 'The patient' },
    created: books.world.clock.today,
    insurer: { display: 'Upstream' },
    request: { identifier: ownId('trace-number', trace) },
    outcome: 'complete',
    item: [{ itemSequence: 1, adjudication }],
    payment: {
      type: coded(`${HL7}ex-paymenttype`, 'complete'),
      amount: dollars((payment?.cents ?? 0) / 100),
    },
  };
}

function parametersIn(bundle) {
  const { parameter } = resourceOf(bundle, 'Parameters');
  return Object.fromEntries(parameter.map(({ name, ...typed }) => [name, Object.values(typed)[0]]));
}

const text = (name, value) => ({ name, valueString: `${value}` });

function parameters(trace, status, more) {
  const parameter = [text('TraceNumber', trace), { name: 'ResponseStatus', valueCode: status }, ...more];
  return { resourceType: 'Parameters', parameter };
}

function answerReversal(books, bundle) {
  const { TraceNumber, ReferenceNumber, AdjudicationDate } = parametersIn(bundle);
  const isMeant = ({ reference, trace, day }) =>
    ReferenceNumber
      ? reference === ReferenceNumber
      : trace === Number(TraceNumber) && day === AdjudicationDate;
  const code = books.undo(books.find(isMeant));
  if (code === 'V') return parameters(TraceNumber, 'V', []);
  return parameters(TraceNumber, 'R', [text('ResponseCodes', code)]);
}

// A reversal's row has a reference number of its own, as it has in the gateway's details.
function answerDetails(books, bundle) {
  const { TraceNumber, StartDate, EndDate, ServiceDate } = parametersIn(bundle);
  const rows = books.payments
    .filter(({ serviceDate }) => !ServiceDate || serviceDate === ServiceDate)
    .flatMap((payment) => {
      const { day, undoneOn, reference } = payment;
      const kind = undoneOn === day ? 'reversal' : 'prior-reversal';
      const undoing = { ...payment, kind, day: undoneOn, reference: 500_000 + Number(reference) };
      return [{ ...payment, kind: 'claim' }, ...(undoneOn ? [undoing] : [])];
    })
    .filter(({ day }) => day >= StartDate.slice(0, 10) && day <= EndDate.slice(0, 10))
    .sort((left, right) => left.day.localeCompare(right.day));
  return parameters(TraceNumber, 'Z', rows.map(writeRow));
}

function writeRow({ day, kind, rx, trace, reference, cents }) {
  const part = [
    { name: 'Date', valueDate: day },
    { name: 'Kind', valueCode: kind },
    text('CurrentRxNumber', rx),
    text('TraceNumber', trace),
    text('ReferenceNumber', reference),
    { name: 'Amount', valueMoney: dollars(cents / 100) },
  ];
  return { name: 'Detail', part };
}

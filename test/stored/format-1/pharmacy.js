// Sends the steps of the history, written and read by the release's own code.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { dinOf, IINS } from './history.js';

/** Made up. */
const ANNE = {
  clientId: '100200300',
  carrier: '11',
  group: 'G1',
  firstName: 'Anne',
  lastName: 'Tremblay',
  birthDate: '1956-03-23',
};
const ROUTES = { fhir: ['/Claim/$submit', 'application/fhir+json'], cpha3: ['/cpha3', 'text/plain'] };

export const importFrom = (release, path) => import(pathToFileURL(join(release, 'dist', path)).href);

/** Gives a function from a step, its time and the reference number that it quotes, to the text of its request. */
export async function requestWriter(release) {
  const { convert } = await importFrom(release, 'index.js');
  const { MessageBuilder } = await importFrom(release, 'src/client/message-builder.js');
  return (step, time, referenceNumber) => {
    const { payer, kind, format, date, trace, rx, interventions, use, drugCostCents = 4000 } = step;
    const parties = { url: 'https://payer.example', iin: IINS[payer], pharmacy: 'ON10001' };
    const build = new MessageBuilder(parties, () => time);
    const numbers = { traceNumber: String(trace), rxNumber: rx && String(rx) };
    const price = { drugCostCents, feeCents: 1000 };
    const fill = { member: ANNE, product: dinOf(rx), serviceDate: date, quantity: 30, daysSupply: 30, price };
    const message = {
      claim: () => build.dispense({ ...numbers, ...fill, interventions, use }),
      reversal: () => build.reversal({ ...numbers, adjudicationDate: date, referenceNumber }),
      totals: () => build.totals({ startDate: date }, numbers.traceNumber),
      details: () => build.details({ startDate: date }, numbers.traceNumber),
    }[kind]();
    return format === 'fhir' ? message : [...convert(message)][0].text;
  };
}

/** Gives the response's text, its `result` as the history writes it, and its reference number. */
export async function send(gateway, format, body) {
  const [path, type] = ROUTES[format];
  const reply = await fetch(gateway.url + path, { method: 'POST', headers: { 'content-type': type }, body });
  const text = await reply.text();
  if (!reply.ok) return { text, result: reply.status };
  const { letters, reference } = format === 'fhir' ? readMessage(text) : readRecord(text);
  return { text, result: letters.filter(Boolean).join(' '), reference };
}

function readRecord(text) {
  return { letters: [text[23], text.slice(24, 34).trim()], reference: String(Number(text.slice(14, 23))) };
}

function readMessage(text) {
  const { parameter, item, identifier } = JSON.parse(text).entry[1].resource;
  if (item) {
    const letters = item[0].adjudication.map(({ reason }) => reason?.coding[0].code);
    return { letters, reference: identifier[0].value };
  }
  const valuesOf = (wanted) =>
    parameter
      .filter(({ name }) => name === wanted)
      .map(({ name: _, ...typed }) => Object.values(typed)[0])
      .map((value) => value.code ?? value.value ?? value);
  return {
    letters: [...valuesOf('ResponseStatus'), ...valuesOf('ResponseCodes')],
    reference: valuesOf('ReferenceNumber')[0],
  };
}

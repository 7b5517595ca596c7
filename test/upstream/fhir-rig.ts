// A gateway in front of another, with a relay between them that a test can make misbehave.
import { start } from '../support/gateway.js';
import { IIN, NOW } from '../support/messages.js';
import { startWith } from './own-code.js';
import { listen } from './server.js';

export const upstreamAt = (url, settings = {}) => ({
  iin: IIN,
  name: 'Upstream',
  timeZone: 'America/Toronto',
  kind: 'fhir',
  url: `${url}/Claim/$submit`,
  ...settings,
});

/**
 * Each function put in `faults` takes one request, with a `forward` that gives the real answer. It returns
 * `{ status, text }` or `{ status, json }`, or nothing to close the connection.
 */
export async function startChain({ settings, store, ...setup } = {}) {
  const engine = await start(setup);
  const faults = [];
  const clock = { now: NOW };
  const relay = await listen(async (request, response) => {
    const headers = { 'accept-language': request.headers['accept-language'] };
    const forward = () => engine.send(request.body, { headers, now: clock.now });
    const reply = await (faults.shift() ?? forward)(forward);
    if (reply) response.writeHead(reply.status).end(reply.text ?? JSON.stringify(reply.json));
    else response.destroy();
  });
  const gateway = await startWith([upstreamAt(relay.url, settings)], { store });
  return { engine, gateway, relay, faults, clock };
}

export const loseRequest = () => undefined;
export const loseAnswer = async (forward) => void (await forward());

/** The real answer after `change(focus, header, bundle)`. */
export const altered = (change) => async (forward) => {
  const { json } = await forward();
  change(json.entry[1].resource, json.entry[0].resource, json);
  return { status: 200, json };
};

export function outcome(code, fieldCode) {
  const details = { coding: [{ code: fieldCode }], text: 'Mend the prescriber.' };
  return {
    resourceType: 'OperationOutcome',
    issue: [{ severity: 'error', code, details, expression: ['Claim'] }],
  };
}

import { buffer } from 'node:stream/consumers';
import { start } from '../support/gateway.js';
import { IIN, query } from '../support/messages.js';
import { parametersOf } from '../support/replies.js';
import { listen } from '../upstream/server.js';
import { columns, responseRecord } from './records.js';

/** A gateway in front of the CPhA3 adjudicator at `url`. */
export function bridgeTo(url, settings = {}, config = {}) {
  const adjudicator = {
    iin: IIN,
    name: 'Legacy',
    timeZone: 'America/Toronto',
    kind: 'cpha3',
    url,
    ...settings,
  };
  return start({ config: { adjudicators: [adjudicator], ...config } });
}

/**
 * An adjudicator at its least helpful: it pays every claim, however often it comes, and a reversal takes the oldest
 * payment with its Rx number and day. Each of `faults` is spent on one request: `lose-request`, `lose-answer`, or a
 * function of the record that gives the answer.
 */
export async function legacyHost() {
  const host = { today: '260302', paid: [], faults: [], records: [] };
  const decide = (record) => {
    const [trace, rx] = [columns(record, 39, 44), Number(columns(record, 149, 157))];
    const heading = { date: host.today, trace };
    if (columns(record, 9, 10) !== '11') {
      const [cost, fee] = [Number(columns(record, 204, 209)), Number(columns(record, 215, 219))];
      host.paid.push({ rx, date: host.today, cents: cost + fee });
      return responseRecord({ ...heading, cost, fee, pays: cost + fee });
    }
    const index = host.paid.findIndex((one) => one.rx === rx && one.date === columns(record, 244, 249));
    if (index >= 0) host.paid.splice(index, 1);
    return responseRecord({
      ...heading,
      code: '61',
      ...(index < 0 ? { status: 'R', codes: 'A8' } : { status: 'V' }),
    });
  };
  const { url } = await listen((request, response) => {
    const record = request.body.toString();
    const fault = host.faults.shift();
    host.records.push(record);
    const answer =
      typeof fault === 'function' ? fault(record, decide) : fault !== 'lose-request' && decide(record);
    if (typeof fault === 'string') response.destroy();
    else response.end(answer);
  });
  const codes = () => host.records.map((record) => columns(record, 9, 10));
  return Object.assign(host, { url, codes, cents: () => host.paid.map((one) => one.cents) });
}

/** Passes requests on to a gateway's `/cpha3`, and loses the answer when `losses` has one left. */
export async function lossyProxy(gateway) {
  const proxy = { losses: 0 };
  const { url } = await listen(async (request, response) => {
    const reply = await fetch(`${gateway.url}/cpha3`, { method: 'POST', body: request.body });
    const body = await buffer(reply.body);
    if (proxy.losses > 0 && proxy.losses--) response.destroy();
    else response.writeHead(reply.status, Object.fromEntries(reply.headers)).end(body);
  });
  return Object.assign(proxy, { url });
}

/** What a gateway's ledger says that the pharmacy is owed, in cents. */
export async function netOf(gateway) {
  const days = parametersOf(await gateway.send(query('30', { end: '2026-03-31' }))).DailyTotalsByDate;
  return days.reduce((cents, day) => cents + Math.round(day.NetAmtPayProvider * 100), 0);
}

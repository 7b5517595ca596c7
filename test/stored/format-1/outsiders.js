// The outside adjudicators while the fixture is written. Each can be made to lose its next requests or answers.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';

async function lossyServer(answer) {
  const faults = [];
  const server = createServer(async (request, response) => {
    const [fault, body] = [faults.shift(), await text(request)];
    const reply = fault === 'lose-request' ? undefined : await answer(body);
    if (fault) response.destroy();
    else response.end(reply);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    spoil: (next) => faults.push(...next),
    close: () => server.close().closeAllConnections(),
  };
}

export function moduleBooks(folder) {
  const file = join(folder, 'module-books.json');
  const payments = () => JSON.parse(readFileSync(file, 'utf8')).payments;
  writeFileSync(file, JSON.stringify({ payments: [] }));
  return { spoil: (faults) => writeFileSync(file, JSON.stringify({ payments: payments(), faults })) };
}

export function fhirRelay(upstream) {
  const headers = { 'content-type': 'application/fhir+json' };
  return lossyServer(async (body) =>
    (await fetch(`${upstream.url}/Claim/$submit`, { method: 'POST', headers, body })).text(),
  );
}

/** It keeps `paid` as `legacyHost` of the CPhA3 tests does, which takes its place when the fixture is read. */
export async function cpha3Host(today) {
  const paid = [];
  const server = await lossyServer((record) => {
    const field = (first, last) => record.slice(first - 1, last);
    const [date, rx] = [today().slice(2).replaceAll('-', ''), Number(field(149, 157))];
    const head = (code, status) => `${date}${field(39, 44)}${code}000004242${status.padEnd(11)}`;
    if (field(9, 10) === '11') {
      const index = paid.findIndex((one) => one.rx === rx && one.date === field(244, 249));
      if (index >= 0) paid.splice(index, 1);
      return head('61', index < 0 ? 'RA8' : 'V');
    }
    const [cost, fee] = [field(204, 209), field(215, 219)];
    const cents = Number(cost) + Number(fee);
    paid.push({ rx, date, cents });
    const amounts = `${cost}${'0'.repeat(10)}${fee}${String(cents).padStart(34, '0')}`;
    return (head('51', 'A') + amounts).padEnd(209);
  });
  return { ...server, paid };
}

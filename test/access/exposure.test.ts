import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { Agent, request } from 'undici';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createGateway } from '../../index.js';
import { checkExposure } from '../../routes/plumbing/listen.js';
import { hashKey } from '../../src/access/keys.js';
import { scratchFolder } from '../support/files.js';
import { start } from '../support/gateway.js';
import { claim, query } from '../support/messages.js';
import { issuesOf } from '../support/replies.js';

describe('with no clients', () => {
  test('it will not listen beyond loopback unless told to', async () => {
    await expect(start({ config: { host: '0.0.0.0' } })).rejects.toThrow(/--allow-unauthenticated/);
    expect(() => checkExposure({ host: '127.0.0.1.example' })).toThrow(/anyone/);
    expect(() => checkExposure({ host: '0.0.0.0', allowUnauthenticated: true })).not.toThrow();
    expect(() => checkExposure({ host: '0.0.0.0', clients: [{}] })).not.toThrow();
  });

  test('a page of another site cannot use it, even under a name that points here', async () => {
    const gateway = await start();
    issuesOf(await gateway.send(claim(), { headers: { origin: 'https://other.example' } }), 403);
    issuesOf(
      await gateway.send(claim(), { headers: { origin: 'http://other.example', host: 'other.example' } }),
      403,
    );
    expect((await gateway.send(claim(), { headers: { origin: gateway.url } })).status).toBe(200);
  });
});

test('past the limit of requests at once it sheds load, and still answers probes', async () => {
  const gateway = await start({ config: { limits: { requestsAtOnce: 1 } } });
  const impatience = new AbortController();
  const headers = { 'content-type': 'application/json', 'sandbox-fault': 'delay=60000' };
  const sent = { method: 'POST', headers, body: JSON.stringify(claim()), signal: impatience.signal };
  const hold = () => fetch(`${gateway.url}/Claim/$submit`, sent).then(hold, () => {});
  hold();
  const status = async () => (await gateway.send(query('30'))).status;
  await expect.poll(status, { timeout: 30_000 }).toBe(503);
  expect((await gateway.get('/health/ready')).status).toBe(200);
  impatience.abort();
  await expect.poll(status, { timeout: 30_000 }).toBe(200);
});

test('senders that hang up, with requests queued on their connection, leave no slot taken', async () => {
  const gateway = await start({ config: { limits: { requestsAtOnce: 2 } } });
  const post = (body) =>
    `POST /Claim/$submit HTTP/1.1\r\nhost: a\r\ncontent-type: application/json\r\nsandbox-fault: delay=60000\r\ncontent-length: ${body.length}\r\n\r\n${body}`;
  const status = async () => (await gateway.send(query('30'))).status;
  const socket = connect(new URL(gateway.url).port, '127.0.0.1');
  await once(socket, 'connect');
  socket.write([claim(), claim()].map((message) => post(JSON.stringify(message))).join(''));
  await expect.poll(status, { timeout: 30_000 }).toBe(503);
  socket.destroy();
  await expect
    .poll(() => gateway.logs.filter((line) => line.status === undefined), { timeout: 30_000 })
    .toHaveLength(2);
  expect(await Promise.all([status(), status()])).toEqual([200, 200]);
});

describe('over TLS', () => {
  function makeCertificate(folder, name) {
    const [key, cert] = [join(folder, `${name}.key`), join(folder, `${name}.pem`)];
    const recipe = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1`;
    execFileSync('openssl', [...recipe.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
    return { key: readFileSync(key), cert: readFileSync(cert) };
  }

  test('a client is known by its certificate while that is valid, or by its key', async () => {
    const folder = scratchFolder();
    const [server, known, stranger] = ['server', 'known', 'stranger'].map((name) =>
      makeCertificate(folder, name),
    );
    const certificateSha256 = new X509Certificate(known.cert).fingerprint256;
    const clients = [{ id: 'one', certificateSha256, keySha256: hashKey('key'), pharmacies: ['ON10001'] }];
    let laterMs = 0;
    const tls = { certificate: 'server.pem', key: 'server.key' };
    const gateway = await createGateway({ tls, clients }, { folder, now: () => Date.now() + laterMs });
    onTestFinished(() => gateway.close());
    const statusWith = async (identity, { pharmacy, ...headers } = {}) => {
      const dispatcher = new Agent({ connect: { ca: server.cert, ...identity } });
      const body = JSON.stringify(query('30', { pharmacy }));
      const sent = {
        method: 'POST',
        headers: { 'content-type': 'application/json', ...headers },
        body,
        dispatcher,
      };
      const { statusCode } = await request(`${gateway.url}/$daily-totals`, sent);
      await dispatcher.close();
      return statusCode;
    };
    expect(gateway.url).toMatch(/^https:/);
    expect(await statusWith(known)).toBe(200);
    expect(await statusWith(known, { pharmacy: 'ON20002' })).toBe(403);
    expect(await statusWith(stranger)).toBe(401);
    expect(await statusWith({})).toBe(401);
    expect(await statusWith({}, { authorization: 'Bearer key' })).toBe(200);
    laterMs = 3 * 86_400_000;
    expect(await statusWith(known)).toBe(401);
  });

  test('a key that is not the certificate’s stops the start', async () => {
    const folder = scratchFolder();
    for (const name of ['one', 'two']) makeCertificate(folder, name);
    await expect(
      createGateway({ tls: { certificate: 'one.pem', key: 'two.key' } }, { folder }),
    ).rejects.toThrow(/one.pem and two.key cannot be used/);
  });
});

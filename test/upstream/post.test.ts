import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openUpstream, outageOf } from '../../src/adjudicators/upstream/post.js';
import { scratchFolder } from '../support/files.js';
import { listen } from './server.js';

async function open(settings, folder = '.') {
  const upstream = await openUpstream(settings, { iin: '999002', folder });
  onTestFinished(() => upstream.close());
  return (body = 'claim', signal = new AbortController().signal) =>
    upstream.post(body, { 'content-type': 'text/plain' }, signal).catch((error) => error);
}

test('it posts with its key, and keeps the connection', async () => {
  const { url, seen } = await listen((_, response) =>
    response.setHeader('content-type', 'text/plain; charset="latin1"').end('paid'),
  );
  const post = await open({ url: `${url}/Claim/$submit?a=1`, key: 's3cret', connections: 1 });
  expect(await post('é')).toEqual({ status: 200, charset: 'latin1', body: Buffer.from('paid') });
  await post();
  expect(seen[0]).toMatchObject({ url: '/Claim/$submit?a=1', headers: { authorization: 'Bearer s3cret' } });
  expect(seen[0].body.toString()).toBe('é');
  expect(seen[1].socket).toBe(seen[0].socket);
});

test('a closed port was certainly not reached, and the error holds no address or key', async () => {
  const { url, stop } = await listen(() => {});
  await stop();
  expect(await (await open({ url, key: 's3cret' }))()).toMatchObject({
    failure: 'unreachable',
    message: 'The adjudicator cannot be reached (ECONNREFUSED).',
  });
});

test.each([
  ['closes at once', (response) => response.destroy()],
  ['stops halfway', (response) => response.writeHead(200).write('pa', () => response.destroy())],
  ['is not HTTP', (response) => response.socket.end('Tremblay\r\n\r\n')],
  ['says too much', (response) => response.end('x'.repeat(1025))],
])('a server that %s may have acted, and is not asked again', async (_, misbehave) => {
  const { url, seen } = await listen((_request, response) => misbehave(response));
  const error = await (await open({ url, maxResponseBytes: 1024 }))();
  expect(error.failure).toBe('bad-answer');
  expect(error.message).not.toContain('Tremblay');
  expect(seen).toHaveLength(1);
});

test('a kept connection that turns out to be closed may have carried the request', async () => {
  const { url, seen } = await listen((_, response) =>
    seen.length === 1 ? response.end() : response.destroy(),
  );
  const post = await open({ url, connections: 1 });
  await post();
  expect((await post()).failure).toBe('bad-answer');
  expect(seen.map(({ socket }) => socket === seen[0].socket)).toEqual([true, true]);
});

test('it follows no redirect', async () => {
  const { url, seen } = await listen((_, response) => response.writeHead(307, { location: '/other' }).end());
  expect((await (await open({ url }))()).status).toBe(307);
  expect(seen).toHaveLength(1);
});

test('aborting closes the connection of a request that left, and holds back one that did not', async () => {
  const { url, seen } = await listen((request, response) => `${request.body}` === 'last' && response.end());
  const post = await open({ url, connections: 1 });
  const [first, second] = [new AbortController(), new AbortController()];
  const [left, waiting] = [post('left', first.signal), post('waiting', second.signal)];
  await vi.waitUntil(() => seen.length === 1, 30_000);
  second.abort();
  first.abort();
  expect([(await left).failure, (await waiting).failure]).toEqual(['timeout', 'unreachable']);
  expect((await post('aborted', first.signal)).failure).toBe('unreachable');
  await post('last');
  expect(seen.map(({ body }) => `${body}`)).toEqual(['left', 'last']);
  expect(seen[1].socket).not.toBe(seen[0].socket);
});

test('requests wait for a connection in a bounded queue, for half their time', async () => {
  const { url, seen } = await listen(() => {});
  const post = await open({ url, connections: 1, timeoutMs: 3000 });
  post();
  await vi.waitUntil(() => seen.length === 1, 30_000);
  const errors = await Promise.all(Array.from({ length: 20 }, () => post()));
  expect(errors.every(({ failure }) => failure === 'unreachable')).toBe(true);
  expect(errors.filter(({ message }) => message.startsWith('Too many'))).toHaveLength(4);
  expect(seen).toHaveLength(1);
});

test('only a status that says the request was not applied counts as no effect', () => {
  expect([401, 403, 404, 429].map((status) => outageOf(status).failure)).toEqual(
    Array(4).fill('unreachable'),
  );
  expect([202, 303, 500, 503].map((status) => outageOf(status).failure)).toEqual(Array(4).fill('bad-answer'));
  expect(outageOf(504).failure).toBe('timeout');
});

describe('TLS', () => {
  function certificates() {
    const folder = scratchFolder({ 'notes.txt': 'not a certificate' });
    for (const name of ['server', 'client']) {
      const words = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -days 2 -addext subjectAltName=IP:127.0.0.1 -keyout ${name}.key -out ${name}.pem`;
      execFileSync('openssl', words.split(' '), { cwd: folder, stdio: 'ignore' });
    }
    return { folder, read: (name) => readFileSync(join(folder, name)) };
  }

  test('it shows its certificate, and sends nothing to a server that it does not trust', async () => {
    const { folder, read } = certificates();
    const tls = {
      cert: read('server.pem'),
      key: read('server.key'),
      ca: read('client.pem'),
      requestCert: true,
    };
    const { url, seen } = await listen(
      (request, response) => response.end(request.socket.getPeerCertificate().subject.CN),
      tls,
    );
    const ours = { certificate: 'client.pem', key: 'client.key' };
    expect((await (await open({ url, tls: ours }, folder))()).failure).toBe('unreachable');
    expect(seen).toHaveLength(0);
    const trusting = await open({ url, tls: { ...ours, ca: 'server.pem' } }, folder);
    expect(`${(await trusting()).body}`).toBe('client');
  });

  test.each([
    [{ tls: { ca: 'missing.pem' } }, /tls.ca cannot be read \(ENOENT\)/],
    [{ tls: { ca: 'notes.txt' } }, /tls.ca holds something else/],
    [{ tls: { certificate: 'client.pem' } }, /its own private key/],
    [{ tls: { certificate: 'client.pem', key: 'server.key' } }, /its own private key/],
    [{ tls: { ca: 'server.pem' }, url: 'http://127.0.0.1' }, /needs an https url/],
    [{ url: 'https://127.0.0.1:99999' }, /Check its host and port/],
  ])('%j stops the start', async (settings, fault) => {
    await expect(open({ url: 'https://127.0.0.1', ...settings }, certificates().folder)).rejects.toThrow(
      fault,
    );
  });
});

// The topology of docker-compose.yml as plain processes, from the same files.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { hashKey } from '../../src/access/keys.js';
import { packagePath } from '../../src/package-files.js';
import { run, serve } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { claim } from '../support/messages.js';
import { freshDatabase } from '../support/postgres.js';
import { decisionOf, issuesOf } from '../support/replies.js';
import { connect } from '../support/send.js';

const NGINX = [...process.env.PATH.split(':'), '/usr/sbin']
  .map((folder) => join(folder, 'nginx'))
  .find(existsSync);
const { services } = parse(readFileSync(packagePath('docker-compose.yml'), 'utf8'));
const mounted = (service) => packagePath(service.volumes[0].split(':')[0]);

async function startProxy(gateways) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const address = `127.0.0.1:${probe.address().port}`;
  await once(probe.close(), 'close');
  const site = readFileSync(mounted(services.proxy), 'utf8')
    .replace('listen 8080', `listen ${address}`)
    .replace(/server ([\w-]+):8080/g, (_, name) => `server ${new URL(gateways[name].url).host}`);
  const scratch = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
    .map((use) => `${use}_temp_path ${use};`)
    .join(' ');
  const folder = scratchFolder({
    'nginx.conf': `daemon off; master_process off; pid nginx.pid; events {} http { access_log off; ${scratch} ${site} }`,
  });
  const nginx = spawn(NGINX, ['-p', folder, '-c', 'nginx.conf', '-e', 'error.log'], { stdio: 'inherit' });
  onTestFinished(() => void nginx.kill('SIGKILL'));
  const proxy = connect(`http://${address}`);
  await expect.poll(async () => (await proxy.get('/health/ready')).status, { timeout: 30_000 }).toBe(200);
  return proxy;
}

test('two gateways behind the proxy share one ledger, need a credential, and outlast each other', async ({
  skip,
}) => {
  skip(!NGINX && !process.env.REQUIRE_NGINX, 'nginx is not installed');
  const store = await freshDatabase();
  const given = { STORE: store, PGPASSWORD: new URL(store).password, CLIENT_KEY_SHA256: hashKey('key') };
  const starts = Object.entries(services)
    .filter(([, service]) => service.build)
    .map(async ([name, service]) => {
      const env = Object.fromEntries(
        Object.keys(service.environment).map((variable) => [variable, given[variable]]),
      );
      return [
        name,
        await serve(['--config', join(mounted(service), 'gateway.yaml'), '--port', '0'], { env }),
      ];
    });
  const gateways = Object.fromEntries(await Promise.all(starts));
  const proxy = await startProxy(gateways);
  const signed = { headers: { authorization: 'Bearer key' } };

  const request = claim();
  issuesOf(await proxy.send(request), 401);
  const replies = await Promise.all(Array.from({ length: 10 }, () => proxy.send(request, signed)));
  expect(decisionOf(replies[0]).status).toBe('B');
  expect(new Set(replies.map((reply) => reply.text)).size).toBe(1);
  for (const gateway of Object.values(gateways))
    await expect.poll(() => gateway.output.stdout, { timeout: 30_000 }).toContain('"status":200');

  await gateways['gateway-1'].stop('SIGKILL');
  for (let round = 0; round < 4; round++)
    expect((await proxy.send(request, signed)).text).toBe(replies[0].text);
  await gateways['gateway-2'].stop();
  expect(issuesOf(await proxy.send(request, signed), 503)[0].text).toMatch(/Resend/);
  expect((await run(['ledger', 'verify', '--store', store])).code).toBe(0);
});

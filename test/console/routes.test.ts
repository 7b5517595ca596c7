import { expect, it } from 'vitest';
import { serve } from '../support/command.js';
import { start } from '../support/gateway.js';
import { writeSetup } from '../support/setup.js';

it.each([
  [{ sandbox: true }, 200],
  [{ sandbox: false }, 404],
  [{ sandbox: true, console: false }, 404],
  [{ sandbox: false, console: true }, 200],
])('with %j the console answers %i', async (config, status) => {
  const { get } = await start({ config });
  expect([(await get('/')).status, (await get('/console/console.js')).status]).toEqual([status, status]);
});

it('serves its four files without a credential, under a strict policy, and nothing else', async () => {
  const { get } = await start({
    config: { clients: [{ id: 'a', keySha256: 'a'.repeat(64), pharmacies: '*' }] },
  });
  const types = {
    '/': 'text/html',
    '/console/console.js': 'text/javascript',
    '/console/console.css': 'text/css',
    '/console/icon.svg': 'image/svg+xml',
  };
  for (const [path, type] of Object.entries(types)) {
    const { status, headers } = await get(path);
    expect([status, headers['content-type']]).toEqual([200, `${type}; charset=utf-8`]);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none';/);
    expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|https?:|data:/);
  }
  for (const path of ['/console/', '/console/main.ts', '/console/..%2Findex.js']) {
    expect((await get(path)).status).toBe(404);
  }
});

it.each([true, false])('with console: %s the start-up message says whether there is one', async (isOn) => {
  const { stop } = await serve(['--config', 'gateway.yaml'], {
    cwd: writeSetup({ config: { console: isOn } }),
  });
  expect((await stop()).stderr.includes('the console')).toBe(isOn);
});

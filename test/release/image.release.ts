import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hashKey } from '../../src/access/keys.js';
import { packagePath } from '../../src/package-files.js';
import { serve } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { claim } from '../support/messages.js';
import { decisionOf } from '../support/replies.js';
import { cleanCopy, sh } from './shell.js';

const argumentsOf = (stage, instruction) =>
  [...stage.matchAll(new RegExp(`^${instruction} (.+)$`, 'gm'))].map((match) => match[1]);

test('the Dockerfile’s steps, run in plain folders, give a gateway that pays a claim', async () => {
  const [, buildStage, finalStage] = readFileSync(packagePath('Dockerfile'), 'utf8').split(/^FROM /m);
  const build = await cleanCopy();
  const ignored = readFileSync(packagePath('.dockerignore'), 'utf8').replaceAll('\n', ' ');
  await sh(`bash -O globstar -c 'rm -rf ${ignored}'`, build);
  for (const step of argumentsOf(buildStage, 'RUN')) await sh(step, build);

  const app = scratchFolder();
  for (const copy of argumentsOf(finalStage, 'COPY --from=build')) {
    const [from, to] = copy.split(' ');
    cpSync(from.replace('/app', build), join(app, to), { recursive: true, verbatimSymlinks: true });
  }
  expect(existsSync(join(app, 'node_modules', 'vitest'))).toBe(false);
  expect(argumentsOf(finalStage, 'USER')).toEqual(['node']);

  const [, command] = JSON.parse(argumentsOf(finalStage, 'ENTRYPOINT')[0]);
  const [, ...words] = JSON.parse(
    argumentsOf(finalStage, 'CMD')[0].replace('/etc/pcs-gateway', packagePath('examples', 'hosting')),
  );
  const env = {
    STORE: `sqlite:${join(app, 'data', 'ledger.db')}`,
    CLIENT_KEY_SHA256: hashKey('key'),
    NODE_ENV: 'production',
  };
  const gateway = await serve([...words, '--host', '127.0.0.1', '--port', '0'], {
    env,
    command: command.replace('/app', app),
  });
  expect(decisionOf(await gateway.send(claim(), { headers: { authorization: 'Bearer key' } })).status).toBe(
    'B',
  );

  const [, , probe] = JSON.parse(/ CMD (.+)/.exec(argumentsOf(finalStage, 'HEALTHCHECK')[0])[1]);
  await sh(`node -e "${probe.replace('http://127.0.0.1:8080', gateway.url)}"`);
});

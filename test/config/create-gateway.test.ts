import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { createGateway } from '../../index.js';
import { claim } from '../support/messages.js';
import { decisionOf } from '../support/replies.js';
import { connect } from '../support/send.js';
import { writeSetup } from '../support/setup.js';

test('the configuration may be named by a file URL', async () => {
  const folder = writeSetup({ plan: { copay: 7 }, config: { logLevel: 'silent' } });
  const gateway = await createGateway(pathToFileURL(join(folder, 'gateway.yaml')));
  onTestFinished(() => gateway.close());
  expect(decisionOf(await connect(gateway.url).send(claim())).Copay).toBe(7);
});

test.each([
  [[null], /path of a gateway.yaml/],
  [[{ sandbx: true }], /sandbx is not a known key/],
  [[{}, { now: () => '2026-03-02T10:00:00Z' }], /now must give a Date/],
  [['.'], /It is a folder/],
])('wrong arguments are named: %j', async (given, fault) => {
  await expect(createGateway(...given)).rejects.toThrow(fault);
});

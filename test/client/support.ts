import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createGateway } from '../../index.js';
import { DEMO } from '../../src/client/examples.js';
import { createClient } from '../../src/client/index.js';
import { packagePath } from '../../src/package-files.js';
import { scratchFolder } from '../support/files.js';
import { NOW, TODAY } from '../support/messages.js';
import { listen } from '../upstream/server.js';

export const FILL = { ...DEMO.dispense, member: DEMO.member, rxNumber: '1234567', serviceDate: TODAY };
export const REVIEW = { ...DEMO.service, member: DEMO.member, serviceDate: TODAY };

/** The demo until the test ends, with its clock at `NOW` unless another is given. */
export async function demo(config = {}, now = () => Date.parse(NOW)) {
  const gateway = await createGateway(config, { now });
  onTestFinished(() => gateway.close());
  return gateway;
}

export const clientOf = ({ url }, options = {}) =>
  createClient({ url, iin: DEMO.iin, pharmacy: DEMO.pharmacy, ...options });

const parsed = (text) => {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
};

/**
 * An endpoint in front of a gateway. `tamper(request, pass)` gets `{ path, event, body, number }` and gives
 * `{ status, headers, body }`, or nothing to drop the connection. `pass(body)` asks the gateway. JSON is parsed.
 */
export async function inFrontOf(gateway, tamper) {
  const endpoint = await listen(async (request, response) => {
    const textOf = (body) => (typeof body === 'string' ? body : JSON.stringify(body));
    const body = parsed(request.body.toString());
    const pass = async (changed = body) => {
      const { 'content-type': type, authorization } = request.headers;
      const answer = await fetch(gateway.url + request.url, {
        method: request.method,
        headers: { ...(type && { 'content-type': type }), ...(authorization && { authorization }) },
        body: request.method === 'POST' ? textOf(changed) : undefined,
      });
      const headers = [...answer.headers].filter(([name]) =>
        /^(content-type|idempotent-replayed)$/.test(name),
      );
      return {
        status: answer.status,
        headers: Object.fromEntries(headers),
        body: parsed(await answer.text()),
      };
    };
    const event = body.entry?.[0]?.resource?.eventCoding?.code;
    const reply = await tamper({ path: request.url, event, body, number: endpoint.seen.length }, pass);
    if (reply) response.writeHead(reply.status, reply.headers).end(textOf(reply.body ?? ''));
    else response.destroy();
  });
  return endpoint;
}

/** For `inFrontOf`: edits each response message, given as `{ header, focus, bundle }`. */
export const editing = (edit) => async (_request, pass) => {
  const reply = await pass();
  const [header, focus] = reply.body.entry?.map((entry) => entry.resource) ?? [];
  if (focus) edit({ header, focus, bundle: reply.body });
  return reply;
};

export const rowOf = (rows, code) => rows.find(({ category }) => category.coding[0].code === code);

/** Leaves of a ClaimResponse only what the guide has. */
export function stripOurs(focus) {
  delete focus.total;
  for (const item of focus.item ?? []) {
    item.adjudication = item.adjudication.filter((row) => row !== rowOf(item.adjudication, 'ResponseStatus'));
  }
}

/** A project that has the built package as a dependency. */
export function consumerProject(files) {
  const folder = scratchFolder({ 'package.json': '{ "type": "module" }', ...files });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(packagePath(), join(folder, 'node_modules', 'pcs-gateway'));
  return folder;
}

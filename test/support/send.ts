import supertest from 'supertest';
import { expectValid } from './valid.js';

function collect(response, done) {
  const chunks = [];
  response.on('data', (chunk) => chunks.push(chunk)).on('end', () => done(null, Buffer.concat(chunks)));
}

async function exchange(request, headers) {
  for (const [name, value] of Object.entries(headers)) if (value !== undefined) request.set(name, value);
  const { status, headers: received, body } = await request.buffer().parse(collect);
  const text = Buffer.isBuffer(body) ? body.toString() : '';
  const json = text && /json/.test(received['content-type']) ? JSON.parse(text) : undefined;
  if (json?.resourceType) expectValid(text);
  return { status, headers: received, text, json };
}

/** `send` and `get` over real sockets. Each gives `{ status, headers, text, json }`, and validates any FHIR. */
export function connect(url) {
  return {
    url,
    /** The body is a message, text or bytes. `now` becomes Sandbox-Now. */
    send(body, { path = '/Claim/$submit', now, headers } = {}) {
      const bytes = Buffer.isBuffer(body)
        ? body
        : Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
      const request = supertest(url)
        .post(path)
        .serialize((same) => same)
        .send(bytes);
      return exchange(request, { 'content-type': 'application/fhir+json', 'sandbox-now': now, ...headers });
    },
    get: (path, headers = {}) => exchange(supertest(url).get(path), headers),
  };
}

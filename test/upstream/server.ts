import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** A server on loopback until the test ends. `seen` gathers each request, with its `body`, before `handle` has it. */
export async function listen(handle, tls?) {
  const seen = [];
  const server = (tls ? createTlsServer(tls) : createServer()).on('request', async (request, response) => {
    request.body = await buffer(request);
    seen.push(request);
    await handle(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => {
    server.closeAllConnections();
    return new Promise((done) => server.close(done));
  };
  onTestFinished(stop);
  return { url: `http${tls ? 's' : ''}://127.0.0.1:${server.address().port}`, seen, server, stop };
}

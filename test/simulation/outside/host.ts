import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/**
 * An adjudicator on loopback until the test ends. `read(text)` gives the pharmacy's `books` and a function that
 * works out the `answer`. A lost request or answer fails at once, so that nothing waits for a real time-out.
 */
export async function startHost(read) {
  const server = createServer({ keepAliveTimeout: 600_000 }, (request, response) => {
    const chunks = [];
    request.on('data', (chunk) => chunks.push(chunk));
    request.on('end', () => {
      const { books, answer: decide } = read(Buffer.concat(chunks).toString());
      const { fault, answer } = books.call(decide);
      if (!fault) response.end(answer);
      else if (fault === 'answer spoiled') response.end(answer.slice(0, 12));
      else if (fault === 'unreachable') response.writeHead(429).end();
      else if (books.dice.chance(25)) response.destroy();
      else response.writeHead(504).end();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

import { inject } from 'vitest';
import { createDatabase } from './postgres-server.js';

export { runSql, startPostgres } from './postgres-server.js';

/** The URL of a new, empty database on the server that the whole run shares. To stop a server, use `startPostgres`. */
export async function freshDatabase() {
  const response = await fetch(inject('postgresDesk'));
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return await createDatabase(text);
}

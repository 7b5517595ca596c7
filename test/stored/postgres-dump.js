import { execFileSync } from 'node:child_process';

/** A database as SQL. The pg_dump on PATH must be no older than the server. */
export function dumpPostgres(url) {
  const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', '--no-privileges', url], {
    encoding: 'utf8',
  });
  // Without psql's own commands, any client can load it.
  return dump.replace(/^(\\|--( |$)).*\n+/gm, '');
}

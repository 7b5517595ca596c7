import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../support/files.js';
import { freshDatabase, runSql } from '../support/postgres.js';

export const STORES = ['sqlite', 'postgres'];

/** A copy of a frozen fixture, with its ledger on one kind of store. Its configuration finds that in `STORE`. */
export async function restore(fixture, kind) {
  const folder = scratchFolder();
  cpSync(fixture, folder, { recursive: true });
  const store = kind === 'sqlite' ? `sqlite:${join(folder, 'ledger.db')}` : await freshDatabase();
  if (kind === 'postgres') await runSql(store, readFileSync(join(folder, 'ledger.sql'), 'utf8'));
  vi.stubEnv('STORE', store);
  onTestFinished(() => vi.unstubAllEnvs());
  return { folder, store };
}

import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { onTestFinished } from 'vitest';
import { openLedger } from '../../src/ledger/open-ledger.js';
import { packagePath } from '../../src/package-files.js';
import { scratchFolder } from '../support/files.js';
import { freshDatabase, runSql } from '../support/postgres.js';

/** The rows of some SQL, run from outside the ledger as an administrator would. */
export async function administer(store, sql) {
  if (!store.startsWith('sqlite:')) return await runSql(`${store}?options=-csearch_path%3Dpcs_gateway`, sql);
  const database = new Database(store.slice('sqlite:'.length));
  try {
    return sql.startsWith('SELECT') ? database.prepare(sql).all() : void database.exec(sql);
  } finally {
    database.close();
  }
}

/** A ledger that is closed when the test ends. */
export async function open(store, openWith = openLedger) {
  const ledger = await openWith(store, { folder: tmpdir() });
  onTestFinished(() => ledger.close());
  return ledger;
}

// Only the built code writes on a thread of its own.
async function openBuilt(store) {
  return await open(store, (await import(packagePath('dist/src/ledger/open-ledger.js'))).openLedger);
}

const newFile = async () => `sqlite:${join(scratchFolder(), 'ledger.db')}`;

export const SQLITE = { name: 'SQLite', create: newFile, open: openBuilt };
export const POSTGRES = { name: 'PostgreSQL', create: freshDatabase, open };
export const DURABLE_STORES = [SQLITE, POSTGRES];
export const ALL_STORES = [{ name: 'memory', create: async () => 'memory', open }, ...DURABLE_STORES];

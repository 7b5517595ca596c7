import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openLedger } from '../../src/ledger/open-ledger.js';
import { packagePath } from '../../src/package-files.js';
import { freshDatabase } from '../support/postgres.js';

export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'pcs-ledger-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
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

const newFile = async () => `sqlite:${join(tempFolder(), 'ledger.db')}`;

export const SQLITE = { name: 'SQLite', create: newFile, open: openBuilt };
export const POSTGRES = { name: 'PostgreSQL', create: freshDatabase, open };
export const DURABLE_STORES = [SQLITE, POSTGRES];
export const ALL_STORES = [{ name: 'memory', create: async () => 'memory', open }, ...DURABLE_STORES];

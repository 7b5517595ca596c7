import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import { buildApp } from '../routes/app.js';
import type { AppContext } from '../routes/plumbing/context.js';
import { failureOf } from '../routes/plumbing/failure.js';
import { checkExposure, listen } from '../routes/plumbing/listen.js';
import { createLog } from '../routes/plumbing/request-log.js';
import type { Config } from '../src/config/config.js';
import type { Ledger } from '../src/ledger/ledger.js';
import { openLedger } from '../src/ledger/open-ledger.js';
import { purgeExpired } from '../src/ledger/retention.js';
import { closePayers, openPayers, reloadPayers } from './payers.js';
import { openProfiles } from './profiles.js';
import { createServices } from './services.js';

/** A gateway that is listening. */
export interface Gateway {
  /** Its base URL, with the port that it really has. */
  url: string;
  /** Reads the adjudicators' data files again. When it rejects, the old data of those at fault is still serving. */
  reload(): Promise<void>;
  /** Answers the requests under way, and then closes the ledger. */
  close(): Promise<void>;
}

export interface StartOptions {
  now?: () => number;
  progress?: (message: string) => void;
  log?: Logger;
  /** Stands in for the configured store, and is closed with the gateway. */
  ledger?: Ledger;
}

const PURGE_EVERY_MS = 10 * 60_000;
const CLOSE_GRACE_MS = 25_000;
const CLOSE_POLL_MS = 20;

export async function startGateway(config: Config, options: StartOptions = {}): Promise<Gateway> {
  const { now = Date.now, progress = () => {}, log = createLog(config.logLevel) } = options;
  checkExposure(config);
  const profiles = openProfiles(config);
  const payers = await openPayers(config, progress);
  // What is open, in the order of closing.
  const closers = [() => closePayers(payers)];
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    closing ??= closers.reduce((before, closer) => before.finally(closer), Promise.resolve());
    return closing;
  };
  try {
    const ledger = options.ledger ?? (await openLedger(config.store, { folder: config.folder }));
    closers.unshift(() => ledger.close());
    const context = { config, services: createServices(config, payers, ledger, profiles), log, now };
    const app = await buildApp(context);
    closers.unshift(() => drain(app, context));
    const url = await listen(app, config);
    closers.unshift(purgeRegularly(context));
    return { url, reload: () => reloadPayers(payers), close };
  } catch (error) {
    await close();
    throw error;
  }
}

// A claim whose sender has hung up may still be with its adjudicator, so connections are not all that is waited for.
async function drain(app: FastifyInstance, { services }: AppContext): Promise<void> {
  let isOpen = true;
  const closed = app.close().finally(() => {
    isOpen = false;
  });
  const deadlineMs = performance.now() + CLOSE_GRACE_MS;
  while ((isOpen || !services.deliveryLocks.isIdle) && performance.now() < deadlineMs) {
    app.server.closeIdleConnections();
    await sleep(CLOSE_POLL_MS);
  }
  app.server.closeAllConnections();
  await closed;
}

function purgeRegularly({ config, services, log, now }: AppContext): () => Promise<void> {
  const stop = new AbortController();
  let purging = Promise.resolve();
  const purge = async (): Promise<void> => {
    try {
      await purgeExpired(services.ledger, config.retentionDays, now(), stop.signal);
    } catch (error) {
      log.error({ failure: failureOf(error).logged }, 'expired answers were not purged');
    }
  };
  const timer = setInterval(() => {
    purging = purging.then(purge);
  }, PURGE_EVERY_MS).unref();
  return () => {
    clearInterval(timer);
    stop.abort();
    return purging;
  };
}

import type { Logger } from 'pino';
import type { CallSummary, Services } from '../../operations/pipeline/exchange.js';
import type { Client } from '../../src/access/client.js';
import type { Config } from '../../src/config/config.js';

/** What the routes work with. */
export interface AppContext {
  config: Config;
  services: Services;
  log: Logger;
  /** Epoch milliseconds. */
  now(): number;
}

declare module 'fastify' {
  interface FastifyRequest {
    /** None on an open gateway. */
    client: Client | undefined;
    /** Its route is marked public, or there is no such route. */
    isPublic: boolean;
    summary: CallSummary;
    /** Why it was not answered, for the log. It holds nothing of the request. */
    failure: object | undefined;
  }

  interface FastifyContextConfig {
    /** Needs no credential, since it returns nothing of any pharmacy, member or plan. */
    public?: boolean;
    /** The canonical URL of the route's OperationDefinition, which lists it in `/metadata`. */
    definition?: string;
  }
}

import { readFile } from 'node:fs/promises';
import type { FastifyInstance } from 'fastify';
import type { Config } from '../../src/config/config.js';
import { packagePath } from '../../src/package-files.js';
import type { AppContext } from '../plumbing/context.js';

/** All that is served. No part of a request ever becomes a path. */
const FILES = [
  { url: '/', name: 'index.html', type: 'text/html' },
  { url: '/console/console.js', name: 'console.js', type: 'text/javascript' },
  { url: '/console/console.css', name: 'console.css', type: 'text/css' },
  { url: '/console/icon.svg', name: 'icon.svg', type: 'image/svg+xml' },
];

/** Trusted types make the browser itself refuse any string that would be read as markup. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
];

const HEADERS = {
  'content-security-policy': POLICY.join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-cache',
};

export function hasConsole(config: Config): boolean {
  return config.console ?? config.sandbox;
}

/** The files are the same on every gateway. The page gets all else from the API, with its user's credential. */
export function addConsoleRoutes(app: FastifyInstance, { config }: AppContext): void {
  if (!hasConsole(config)) return;
  for (const { url, name, type } of FILES) {
    app.get(url, { config: { public: true }, schema: { hide: true } }, async (_request, reply) => {
      const content = await readFile(packagePath('dist', 'console', name));
      return reply.headers(HEADERS).type(`${type}; charset=utf-8`).send(content);
    });
  }
}

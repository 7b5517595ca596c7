import { readFile } from 'node:fs/promises';
import type { FastifyInstance } from 'fastify';
import type { Config } from '../../src/config/config.js';
import { packagePath } from '../../src/package-files.js';
import type { AppContext } from '../plumbing/context.js';

/** The console's files are a fixed list, so that no part of a request ever becomes a file path. */
const FILES = [
  { url: '/', name: 'index.html', type: 'text/html' },
  { url: '/console/console.js', name: 'console.js', type: 'text/javascript' },
  { url: '/console/console.css', name: 'console.css', type: 'text/css' },
  { url: '/console/icon.svg', name: 'icon.svg', type: 'image/svg+xml' },
];

/** This Content Security Policy requires Trusted Types, so the browser blocks any string inserted as markup. */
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

/**
 * Serves the web console. Its files are public because they hold no data: the page fetches that from the API,
 * with its user's credential.
 */
export function addConsoleRoutes(app: FastifyInstance, { config }: AppContext): void {
  if (!hasConsole(config)) return;
  for (const { url, name, type } of FILES) {
    app.get(url, { config: { public: true }, schema: { hide: true } }, async (_request, reply) => {
      const content = await readFile(packagePath('dist', 'console', name));
      return reply.headers(HEADERS).type(`${type}; charset=utf-8`).send(content);
    });
  }
}

import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { SetupError } from '../../text/setup-error.js';
import { DEFAULT_TIMEOUT_MS, TIMEOUT_SCHEMA } from '../timeout.js';

/** How to reach an adjudicator over HTTP. */
export interface UpstreamSettings {
  url: string;
  timeoutMs?: number;
  connections?: number;
  maxResponseBytes?: number;
  /** Sent as `Authorization: Bearer …`. */
  key?: string;
  /** Paths of PEM files: our certificate and its key, and the authorities to trust in place of the usual ones. */
  tls?: { certificate?: string; key?: string; ca?: string };
}

const MIB = 1024 * 1024;
const PEM_FILE = { type: 'string', minLength: 1, description: 'the path of a PEM file' };

function wholeNumber(minimum: number, maximum: number, unit: string): object {
  return { type: 'integer', minimum, maximum, description: `${unit}, from ${minimum} to ${maximum}` };
}

export const UPSTREAM_SCHEMA = {
  properties: {
    url: {
      type: 'string',
      pattern: '^https?://[^\\s/?#@]+([/?][^\\s#]*)?$',
      maxLength: 2000,
      description: 'an http or https URL, with no user name or password in it',
    },
    timeoutMs: TIMEOUT_SCHEMA,
    connections: wholeNumber(1, 1024, 'a number of connections'),
    maxResponseBytes: wholeNumber(1024, 2 * MIB, 'a number of bytes'),
    key: {
      type: 'string',
      pattern: '^[!-~]+$',
      maxLength: 8192,
      description: 'a key of printable ASCII, without spaces or the word Bearer',
    },
    tls: {
      type: 'object',
      properties: { certificate: PEM_FILE, key: PEM_FILE, ca: PEM_FILE },
      additionalProperties: false,
    },
  },
  required: ['url'],
};

export const UPSTREAM_DEFAULTS = {
  timeoutMs: DEFAULT_TIMEOUT_MS,
  connections: 64,
  maxResponseBytes: 2 * MIB,
};

/** The content of the `tls` files. Node itself would take a `ca` that holds no certificate, and trust nobody. */
export function readTls({ tls = {}, url }: UpstreamSettings, host: { iin: string; folder: string }) {
  const fault = (problem: string): SetupError => new SetupError([`Adjudicator ${host.iin}: ${problem}`]);
  const read = <Parsed>(name: keyof typeof tls, what: string, parse: (pem: Buffer) => Parsed) => {
    if (tls[name] === undefined) return undefined;
    try {
      const path = resolve(host.folder, tls[name]);
      const pem = statSync(path).size <= MIB ? readFileSync(path) : Buffer.alloc(0);
      if (!pem.includes('-----BEGIN ')) throw new Error('Not PEM');
      return { pem, parsed: parse(pem) };
    } catch (error) {
      const { syscall, code } = error as NodeJS.ErrnoException;
      const cause = syscall ? `cannot be read (${code})` : 'holds something else';
      throw fault(`The file of tls.${name} ${cause}. Give the path of ${what} in PEM, of up to 1 MiB.`);
    }
  };
  if (Object.keys(tls).length > 0 && !url.startsWith('https:')) throw fault('tls needs an https url.');
  const cert = read('certificate', 'a certificate', (pem) => new X509Certificate(pem));
  const key = read('key', 'a private key without a passphrase', createPrivateKey);
  const ca = read('ca', 'one or more certificates', (pem) => new X509Certificate(pem));
  if ((cert || key) && !(key && cert?.parsed.checkPrivateKey(key.parsed)))
    throw fault('tls.certificate and tls.key must be a certificate and its own private key.');
  return { cert: cert?.pem, key: key?.pem, ca: ca?.pem };
}

import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { loadConfig } from '../../src/config/load-config.js';
import { scratchFolder } from '../support/files.js';

const ADJUDICATORS = `adjudicators:
  - iin: "999001"
    name: Régime Exemple
    timeZone: America/Toronto
    kind: module
    module: mine.js
`;
const HASH = 'ab'.repeat(32);

const load = (content) => loadConfig(join(scratchFolder({ 'gateway.yaml': content }), 'gateway.yaml'));

function faultsOf(content) {
  try {
    return load(content) && [];
  } catch (error) {
    return error.faults.map((fault) => fault.replace(/^.*gateway\.yaml/, ''));
  }
}

afterEach(() => vi.unstubAllEnvs());

test('what is left out is safe by default', () => {
  expect(load(ADJUDICATORS)).toMatchObject({
    store: 'sqlite:data/ledger.db',
    host: '127.0.0.1',
    sandbox: false,
    validation: 'lenient',
  });
});

test.each([
  ['a byte-order mark and CRLF', `\uFEFF${ADJUDICATORS.replaceAll('\n', '\r\n')}`],
  ['CR alone', ADJUDICATORS.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\uFEFF${ADJUDICATORS}`, 'utf16le')],
])('the file may have %s', (_, content) => {
  expect(load(content).adjudicators).toEqual(load(ADJUDICATORS).adjudicators);
});

test('an unquoted number that should be text keeps its zeros', () => {
  const config = load(
    `${ADJUDICATORS.replace('"999001"', '000123')}clients: [{ id: a, keySha256: ${HASH}, pharmacies: [0042, 1e3] }]`,
  );
  expect([config.adjudicators[0].iin, config.clients[0].pharmacies]).toEqual(['000123', ['0042', '1e3']]);
});

test('a quoted number is a number where one is wanted', () => {
  expect(load(`port: "9090"\n${ADJUDICATORS}`).port).toBe(9090);
});

test('variables are filled in as values, never as YAML', () => {
  vi.stubEnv('PORT', '9090');
  vi.stubEnv('SECRET', 'a: b # c\nsandbox: true');
  const config = load(`port: \${PORT}\nstore: postgres://u:\${SECRET}@db/$\${KEPT}\n${ADJUDICATORS}`);
  expect(config).toMatchObject({
    port: 9090,
    sandbox: false,
    store: `postgres://u:a: b # c\nsandbox: true@db/\${KEPT}`,
  });
});

test.each([
  ['', /^:1: The configuration must be a mapping/],
  ['store: memory', /^:1: adjudicators is missing/],
  ['port: [1\nstore: memory', /^:\d: This is not valid YAML/],
  [`port: 1\nport: 2\n${ADJUDICATORS}`, /^:2: .*unique/],
  [`${ADJUDICATORS}sandbx: true`, /^:7: sandbx is not a known key.*sandbox/],
  [`${ADJUDICATORS}sandbox: yes`, /^:7: sandbox must be true or false/],
  [
    `${ADJUDICATORS}store: mysql://user:secret@db`,
    /^:7: store must be sqlite:PATH, postgres:\/\/… or memory\.$/,
  ],
  [`${ADJUDICATORS}store: \${NOT_SET_ANYWHERE}`, /^:7: Set the environment variable NOT_SET_ANYWHERE/],
  [`${ADJUDICATORS}    members: a.csv`, /^:7: adjudicators\[0\]\.members is not a known key/],
  [ADJUDICATORS.replace('Toronto', 'Ottawa'), /^:4: adjudicators\[0\]\.timeZone must be a time zone/],
  [
    ADJUDICATORS.replace('kind: module', 'kind: magic'),
    /^:5: adjudicators\[0\]\.kind must be one of: .*plans/,
  ],
  [ADJUDICATORS + ADJUDICATORS.replace('adjudicators:\n', ''), /^:7: adjudicators\[1\]\.iin is listed twice/],
  [`${ADJUDICATORS}fields:\n  traceNumber: "a.("`, /^:8: fields\.traceNumber must be a FHIRPath/],
  [`${ADJUDICATORS}fields:\n  trace: a`, /^:8: fields\.trace is not a known key.*traceNumber/],
  [`${ADJUDICATORS}clients:\n  - { id: a, pharmacies: "*" }`, /^:8: clients\[0\] has no credential/],
  [
    `${ADJUDICATORS}clients:\n  - { id: a, keySha256: pcs_the-key-itself, pharmacies: "*" }`,
    /^:8: clients\[0\]\.keySha256 must be a SHA-256[^_]*$/,
  ],
  [
    `${ADJUDICATORS}clients:\n  - { id: a, keySha256: ${HASH}, pharmacies: ON10001 }`,
    /^:8: clients\[0\]\.pharmacies must be a list/,
  ],
  [
    `${ADJUDICATORS}clients:\n  - { id: a, keySha256: ${HASH}, pharmacies: [] }\n  - { id: b, keySha256: ${HASH}, pharmacies: [] }`,
    /^:9: clients\[1\]\.keySha256 is listed twice/,
  ],
])('a fault is told with its line and remedy: %#', (content, fault) => {
  expect(faultsOf(content)).toEqual([expect.stringMatching(fault)]);
});

test('all faults are told at once', () => {
  expect(faultsOf(`port: 99999\necho: loud\n${ADJUDICATORS.replace('"999001"', 'abc')}`)).toHaveLength(3);
});

import { describe, expect, test } from 'vitest';
import { checkConfig } from '../../src/config/check-config.js';
import { carriedFields, writeRequest } from '../../src/cpha3/carried-fields.js';
import { buildLayout } from '../../src/cpha3/layout.js';
import { readRequest } from '../../src/cpha3/read-request.js';
import { planAdjudicator } from '../support/setup.js';
import { claimRecord } from './records.js';

const LAYOUT = buildLayout();

describe('a replaced layout', () => {
  test('shifts what follows a width, zero-fills by type, and carries an added field', () => {
    const ids = LAYOUT.records.claim.map((field) => field.id);
    const layout = buildLayout({
      fields: { 'C.31.03': { width: 12 }, 'C.32.03': { type: 'N' }, 'D.78.03': { width: 3 } },
      records: { claim: [...ids, 'D.78.03'] },
    });
    const usual = claimRecord({ at: { 57: '000000100200300' } });
    const record = `${usual.slice(0, 56)}XY${usual.slice(56)}NEW`;
    const request = readRequest(layout, record);
    expect(request.facts.member).toMatchObject({ group: 'G1        XY', clientId: '100200300' });
    expect(writeRequest(layout, request, carriedFields(layout, request)).record).toBe(record);
  });

  test.each([
    [{ fields: { 'C.31.3': { width: 1 } } }, /C\.31\.3 must be an ID such as/],
    [{ fields: { 'C.41.03': { width: 1 } } }, /C\.41\.03 is not a known field/],
    [{ fields: { 'B.22.03': { width: 7 } } }, /width must be one of: 6, 8/],
    [{ fields: { 'D.66.03': { type: 'AN' } } }, /type is not a known key/],
    [{ records: { detailRow: ['H.66.03'] } }, /detailRow lacks H\.67\.03/],
    [{ records: { detailRow: ['H.66.03', 'H.67.03', 'H.68.03'] } }, /lists H\.68\.03/],
  ])('%j stops the start', (cpha3, message) => {
    expect(() => checkConfig({ cpha3, adjudicators: [planAdjudicator()] }, '.')).toThrow(message);
  });
});

import { describe, expect, it } from 'vitest';
import { createClient, RequestRefusedError } from '../../src/client/index.js';
import { claim, NOW, resourceOf, TODAY } from '../support/messages.js';
import { clientOf, demo, editing, FILL, inFrontOf, REVIEW, stripOurs } from './support.js';

const DAY = { startDate: TODAY };
const SECOND_PAYER = {
  iin: '999002',
  member: { ...FILL.member, clientId: '700800900', carrier: undefined, group: undefined },
};

describe('transactions', () => {
  it('gives every cent of a dispense, with no warning under strict validation', async () => {
    const result = await clientOf(await demo({ validation: 'strict' })).dispense({
      ...FILL,
      traceNumber: '77',
    });
    expect(result).toMatchObject({
      kind: 'claim',
      status: 'B',
      outcome: 'complete',
      planType: 'private',
      payee: 'provider',
      traceNumber: '77',
      referenceNumber: '1',
      adjudicationDate: TODAY,
      accepted: { drugCostCents: 523, upchargeCents: 42, feeCents: 883 },
      submittedCents: 1764,
      eligibleCents: 1448,
      coinsuranceCents: 290,
      paidCents: 1158,
      patientPaysCents: 606,
      codes: ['DH'],
      warnings: [],
      replayed: false,
    });
  });

  it('gives a refused claim as a result, in French when asked', async () => {
    const result = await clientOf(await demo(), { language: 'fr' }).dispense({ ...FILL, product: '9900005' });
    expect(result).toMatchObject({ status: 'R', outcome: 'complete', codes: ['D1'], paidCents: 0 });
    expect(JSON.parse(result.response).entry[1].resource.language).toBe('fr');
  });

  it.each([
    [undefined, '31'],
    ['02', '52'],
  ])('sends a service as event %s', async (serviceEvent, answer) => {
    const result = await clientOf(await demo(), { serviceEvent }).service(REVIEW);
    expect(result.paidCents).toBe(4800);
    expect(JSON.parse(result.response).entry[0].resource.eventCoding.code).toBe(answer);
  });

  it('bills a second payer and reverses, from results that were stored as JSON', async () => {
    const stored = [];
    const client = clientOf(await demo({ validation: 'strict' }), {
      beforeSend: (message) => stored.push(message),
    });
    const first = JSON.parse(JSON.stringify(await client.dispense(FILL)));
    const second = await client.dispense({ ...FILL, ...SECOND_PAYER, earlierPayers: [first] });
    expect(second).toMatchObject({ previouslyPaidCents: 1158, paidCents: 606, patientPaysCents: 0 });
    expect(resourceOf(JSON.parse(stored[1]), 'ClaimResponse').item).toEqual(first.priorResponse.item);
    expect((await client.reverse(second)).status).toBe('V');
    expect((await client.reverse(first)).status).toBe('V');
    expect(await client.reverse(first)).toMatchObject({ status: 'R', codes: ['A9'] });
  });

  it('keeps a predetermination from counting as an earlier payment', async () => {
    const client = clientOf(await demo());
    const priced = await client.dispense({ ...FILL, use: 'predetermination' });
    await expect(client.dispense({ ...FILL, ...SECOND_PAYER, earlierPayers: [priced] })).rejects.toThrow(
      /paid nothing/,
    );
  });

  it('fetches every page of details, which agree with the totals', async () => {
    const endpoint = await inFrontOf(await demo(), (_, pass) => pass());
    const client = clientOf(endpoint);
    for (const day of [20, 21, 22, 23]) await client.service({ ...REVIEW, serviceDate: `2026-02-${day}` });
    await client.reverse(await client.dispense({ ...FILL, payee: 'subscriber' }));
    const { rows } = await client.details({ ...DAY, pageSize: 2 });
    expect(rows.map((row) => row.amountCents)).toEqual([4800, 4800, 4800, 4800, 1158, 1158]);
    expect(endpoint.seen.filter(({ url }) => url === '/$adjudication-details')).toHaveLength(3);
    expect((await client.totals(DAY)).days).toMatchObject([
      {
        date: TODAY,
        provider: { claims: { count: 4, amountCents: 19200 }, netCents: 19200 },
        subscriber: { reversals: { count: 1, amountCents: 1158 }, netCents: 0 },
      },
    ]);
    expect((await client.details({ ...DAY, filters: { amount: ['gt1', 'lt20'] } })).rows).toHaveLength(2);
    expect((await client.totals({ ...DAY, exclude: [{ group: 'G1' }] })).days).toEqual([]);
    expect((await client.totals({ ...DAY, include: [{ carrier: '11' }] })).days).toHaveLength(1);
  });

  it('reads a day whose net is below zero', async () => {
    let now = Date.parse(NOW);
    const client = clientOf(await demo({}, () => now));
    const paid = await client.dispense(FILL);
    now += 86_400_000;
    await client.reverse(paid);
    expect((await client.totals({ startDate: '2026-03-03' })).days[0].provider.netCents).toBe(-1158);
  });

  it('looks products up in the formulary', async () => {
    const client = clientOf(await demo());
    expect(await client.formulary({ product: 'statin' })).toMatchObject([
      { code: '09900003', coverage: 'covered', unitCost: '0.1743', costSymbol: '$', costUnit: 'per tablet' },
      { code: '09900002', name: 'Brandex', unitCost: '2.00', productUrl: 'https://example.org/brandex' },
    ]);
    expect(await client.formulary({ product: 'a&iin=1' })).toEqual([]);
    await expect(client.formulary({ product: 'statin', plan: 'none' })).rejects.toThrow(RequestRefusedError);
  });

  it('sends a ready-made message, as an object or as text', async () => {
    const client = createClient({ url: `${(await demo()).url}/Claim/$submit` });
    const message = claim();
    const first = await client.send(message);
    expect(first).toMatchObject({ kind: 'claim', replayed: false, iin: '999001', pharmacy: 'ON10001' });
    expect(await client.send(JSON.stringify(message))).toEqual({ ...first, replayed: true });
  });

  it('reads the answer to a claim that is laid out in the adjudicator’s own way', async () => {
    const message = claim();
    const usual = await clientOf(await demo()).send(message);
    const ownWay = structuredClone(message);
    delete resourceOf(ownWay, 'Claim').identifier;
    const endpoint = await inFrontOf(await demo(), (_, pass) => pass(message));
    const { paidCents, submittedCents, traceNumber } = usual;
    expect(await clientOf(endpoint).send(ownWay)).toMatchObject({ paidCents, submittedCents, traceNumber });
  });

  it('gives the same result from an endpoint that sends only what the guide has', async () => {
    const plain = await inFrontOf(
      await demo(),
      editing(({ focus }) => stripOurs(focus)),
    );
    const [ours, theirs] = [clientOf(await demo()), clientOf(plain)];
    const capped = {
      ...FILL.member,
      clientId: '100200308',
      firstName: 'Max',
      lastName: 'Capped',
      birthDate: '1992-08-25',
    };
    const claims = [
      FILL,
      FILL,
      { ...FILL, product: '09900001', payee: 'subscriber' },
      { ...FILL, product: '09900007', price: { drugCostCents: 1000 }, earlierPayers: [{ paidCents: 900 }] },
      { ...FILL, product: '09900001', price: { drugCostCents: 5000 }, member: capped },
      { ...FILL, member: { ...FILL.member, clientId: '1' } },
    ].map((fields) => ({ ...fields, traceNumber: '1' }));
    const statuses = [];
    for (const fields of claims) {
      const { response, priorResponse, ...expected } = await ours.dispense(fields);
      expect(await theirs.dispense(fields)).toMatchObject(expected);
      statuses.push(`${expected.status}${expected.overMaximumCents || ''}`);
    }
    expect(statuses).toEqual(['B', 'R', 'D', 'A', 'A2000', 'R']);
  });
});

describe('wrong use', () => {
  it.each([
    [{ price: { drugCostCents: 5.23 } }, /price\.drugCostCents must be a whole number/],
    [{ price: { fee: 1199 } }, /price has no "fee".*feeCents/],
    [{ price: undefined }, /price must be an object/],
    [{ earlierPayer: [] }, /has no "earlierPayer"/],
    [{ earlierPayers: [{}] }, /earlierPayers\[0\]\.paidCents/],
    [{ quantity: '1,"x":2' }, /quantity must be a number/],
    [{ daysSupply: Number.NaN }, /daysSupply/],
    [{ serviceDate: new Date() }, /serviceDate must be a date/],
    [
      { member: { ...FILL.member, clientId: undefined } },
      /member\.clientId or member\.healthNumber is missing/,
    ],
    [{ product: 2295261 }, /product must be a string/],
    [{ rxNumber: undefined }, /rxNumber is missing/],
  ])('names the field in %o, and sends nothing', async (change, message) => {
    const endpoint = await inFrontOf(undefined, () => ({ status: 500 }));
    await expect(clientOf(endpoint).dispense({ ...FILL, ...change })).rejects.toThrow(message);
    expect(endpoint.seen).toEqual([]);
  });

  it.each([
    [{ url: 'localhost:8080' }, /must start with http/],
    [{ url: 'https://me:secret@127.0.0.1' }, /no user, password/],
    [{ url: 'http://127.0.0.1', attempts: 0 }, /attempts must be/],
    [{ url: 'http://127.0.0.1', key: 'k' }, /has no "key".*credential/],
  ])('refuses the options %o', (options, message) => {
    expect(() => createClient(options)).toThrow(message);
  });

  it('lists the endpoint’s faults with their places', async () => {
    const error = await clientOf(await demo())
      .dispense({ ...FILL, iin: '123456' })
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RequestRefusedError);
    expect(error).toMatchObject({
      httpStatus: 422,
      faults: [{ fieldCode: '01', location: expect.stringMatching(/destination/) }],
    });
  });
});

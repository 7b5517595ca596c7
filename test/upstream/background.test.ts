import { describe, expect, test, vi } from 'vitest';
import { AdjudicatorError } from '../../index.js';
import { legacyHost, netOf } from '../cpha3/legacy-host.js';
import { DURABLE_STORES } from '../ledger/stores.js';
import { scratchFolder } from '../support/files.js';
import { claim, IIN, reversal } from '../support/messages.js';
import { decisionOf, parametersOf } from '../support/replies.js';
import { loseAnswer, loseRequest, outcome, startChain, upstreamAt } from './fhir-rig.js';
import { moduleFor, paidInFull, REVERSED, rowsOf, startWith } from './own-code.js';

const HOUR_MS = 3_600_000;
const timeOut = () => Promise.reject(new AdjudicatorError('timeout', 'It failed.'));

/** Gives a function that lets so many checks fall due, one after another. */
function checker(gateway) {
  let atMs = Date.now();
  return async (times = 1) => {
    for (let left = times; left > 0; left--) {
      atMs += 2 * HOUR_MS;
      await gateway.checkDoubts(atMs);
    }
  };
}

describe('with a FHIR upstream', () => {
  async function inDoubtAfter(...troubles) {
    const chain = await startChain();
    const request = claim({ trace: '7', rx: '700' });
    chain.faults.push(...troubles);
    await chain.gateway.send(request);
    return { ...chain, request, check: checker(chain.gateway) };
  }

  test('a claim that it paid is recorded, and its correction is told so', async () => {
    const { gateway, engine, request, check } = await inDoubtAfter(loseAnswer);
    await check();
    expect([await rowsOf(gateway), await rowsOf(engine), await gateway.inDoubt('7')]).toEqual([
      ['claim 7'],
      ['claim 7'],
      [],
    ]);
    const again = await gateway.send(request);
    expect([decisionOf(again).payment, again.headers['idempotent-replayed']]).toEqual([40, 'true']);
    expect(decisionOf(await gateway.send(claim({ rx: '700', din: '09900002' }))).notes).toEqual([
      expect.stringMatching(/trace number 7, .* although it timed out/),
    ]);
    expect(gateway.logs).toContainEqual(
      expect.objectContaining({ msg: 'a request in doubt was settled', stage: 'claim-sent' }),
    );
  });

  test('a claim that it never got is closed at the fifth check, unbilled, and can be resent', async () => {
    const { gateway, engine, request, check } = await inDoubtAfter(loseRequest);
    await check(4);
    expect(await gateway.inDoubt('7')).toEqual(['claim']);
    await check();
    expect([await gateway.inDoubt('7'), await rowsOf(engine)]).toEqual([[], []]);
    expect(decisionOf(await gateway.send(request)).payment).toBe(40);
  });

  test('a closed claim is still the one that its reversal names', async () => {
    const { gateway, check } = await inDoubtAfter(loseRequest);
    await check(5);
    await gateway.send(claim({ trace: '8', rx: '700' }));
    expect(parametersOf(await gateway.send(reversal({ trace: '7', rx: '700' }))).ResponseCodes).toEqual([
      'A8',
    ]);
  });

  test('a claim stays in doubt when its details say nothing, or that it was reversed there', async () => {
    const { gateway, engine, faults, check } = await inDoubtAfter(loseAnswer);
    faults.push(...Array(5).fill(() => ({ status: 422, json: outcome('not-supported', '03') })));
    await check(5);
    await engine.send(reversal({ trace: '7' }));
    await check();
    expect([await gateway.inDoubt('7'), await rowsOf(gateway)]).toEqual([['claim'], []]);
  });

  test.each([
    ['paid', loseAnswer, ['claim 7', 'reversal 7', 'claim 7']],
    ['not paid', loseRequest, ['claim 7', 'reversal 7']],
  ])('a rebill that was %s is told from the reversed claim with its numbers', async (_, trouble, rows) => {
    const { gateway, engine, faults, check } = await inDoubtAfter();
    await gateway.send(reversal({ trace: '7' }));
    faults.push(trouble);
    await gateway.send(claim({ trace: '7', rx: '700' }));
    await check(5);
    expect([await rowsOf(gateway), await rowsOf(engine), await gateway.inDoubt('7')]).toEqual([
      rows,
      rows,
      [],
    ]);
  });

  test('a withdrawal that failed is finished, and the claim is not recorded as paid', async () => {
    const { gateway, engine, check } = await inDoubtAfter(loseAnswer, (forward) => forward(), loseRequest);
    await gateway.send(reversal({ trace: '7' }));
    await check();
    expect([await rowsOf(gateway), await netOf(engine), await gateway.inDoubt('7')]).toEqual([[], 0, []]);
  });
});

test('with a CPhA3 system a reversal is finished, and a claim is left alone', async () => {
  const host = await legacyHost();
  const gateway = await startWith([{ ...upstreamAt(host.url), kind: 'cpha3' }]);
  await gateway.send(claim({ trace: '1' }));
  host.faults.push('lose-answer', 'lose-request');
  await gateway.send(reversal({ trace: '1' }));
  await gateway.send(claim({ trace: '2' }));
  await checker(gateway)(6);
  expect([host.codes(), await netOf(gateway)]).toEqual([['01', '11', '01', '11'], 0]);
  expect([await gateway.inDoubt('1'), await gateway.inDoubt('2')]).toEqual([[], ['claim']]);
});

describe('a claim that is paid only after its withdrawal found nothing', () => {
  const FIRST = { trace: '7', rx: '700' };

  test.each(DURABLE_STORES)(
    'is reversed at a FHIR upstream, beside its correction, on $name',
    async ({ create }) => {
      const { gateway, engine, faults } = await startChain({ store: await create() });
      const slow = claim({ ...FIRST, amounts: { DrugCost: 400 } });
      const check = checker(gateway);
      faults.push(loseRequest);
      await gateway.send(slow);
      await gateway.send(claim({ trace: '8', rx: '700', din: '09900002' }));
      await check(4);
      expect(decisionOf(await engine.send(slow)).payment).toBe(320);
      await check();
      expect([await netOf(engine), await netOf(gateway)]).toEqual([4000, 4000]);
      expect(await gateway.ledger.findDueIntent(IIN, Number.MAX_SAFE_INTEGER)).toBeUndefined();
    },
  );

  test('is reversed at a CPhA3 system, but never at the risk of its correction', async () => {
    const host = await legacyHost();
    const gateway = await startWith([{ ...upstreamAt(host.url), kind: 'cpha3' }]);
    for (const next of [reversal(FIRST), claim({ rx: '800' })]) {
      host.faults.push('lose-request');
      await gateway.send(claim(host.records.length === 0 ? FIRST : { rx: '800' }));
      await gateway.send(next);
    }
    host.paid.push({ rx: 700, date: host.today, cents: 1 });
    await checker(gateway)();
    expect(host.paid).toMatchObject([{ rx: 800 }]);
    expect(await gateway.ledger.findDueIntent(IIN, Number.MAX_SAFE_INTEGER)).toBeUndefined();
  });

  test('is looked for five times at a module, and holds no other claim back', async () => {
    const own = {
      adjudicate: vi.fn(paidInFull).mockImplementationOnce(timeOut),
      reverse() {},
      withdraw: vi.fn(() => 'not-found'),
    };
    const gateway = await startWith([moduleFor(own)]);
    await gateway.send(claim(FIRST));
    await gateway.send(reversal(FIRST));
    expect(decisionOf(await gateway.send(claim(FIRST))).payment).toBe(50);
    await checker(gateway)(7);
    expect(own.withdraw.mock.calls.map(([, { isFollowUp }]) => isFollowUp)).toEqual([
      false,
      ...Array(5).fill(true),
    ]);
    expect(own.withdraw.mock.calls[1][1].neighbours).toMatchObject([{ state: 'standing' }]);
  });

  test.each([
    ['alone', [], 2],
    ['beside a rebill', [claim({ rx: '700' })], 1],
    ['beside a rebill under its trace number', [claim({ trace: '7' })], 1],
  ])('at a module without withdraw, %s, is never billed to find out', async (_, later, reversals) => {
    const notFound = () => ({ status: 'R', findings: [{ code: 'A8' }] });
    const own = { adjudicate: vi.fn(paidInFull).mockImplementationOnce(timeOut), reverse: vi.fn(notFound) };
    const gateway = await startWith([moduleFor(own)]);
    for (const request of [claim(FIRST), reversal(FIRST)]) await gateway.send(request);
    for (const request of later) await gateway.send(request, { now: '2026-03-03T09:00:00-05:00' });
    await checker(gateway)();
    expect([own.reverse.mock.calls.length, own.adjudicate.mock.calls.length]).toEqual([
      reversals,
      1 + later.length,
    ]);
  });
});

describe('with a module', () => {
  test('"no such claim" for a reversal in doubt means that its first try worked', async () => {
    const reverse = vi
      .fn(() => ({ status: 'R', findings: [{ code: 'A8' }] }))
      .mockImplementationOnce(timeOut);
    const gateway = await startWith([moduleFor({ adjudicate: paidInFull, reverse })]);
    await gateway.send(claim({ trace: '7' }));
    await gateway.send(reversal({ trace: '7' }));
    await checker(gateway)();
    expect(await rowsOf(gateway)).toEqual(['claim 7', 'reversal 7']);
  });

  async function inDoubtAt(lookUp, options = {}) {
    const own = {
      adjudicate: vi.fn(paidInFull).mockImplementationOnce(timeOut),
      reverse: () => REVERSED,
      lookUp: vi.fn(lookUp),
    };
    const folder = scratchFolder();
    const start = () => startWith([moduleFor(own, { timeoutMs: 100_000 })], { folder, ...options });
    const gateway = await start();
    const request = claim({ trace: '7' });
    await gateway.send(request);
    return { own, gateway, start, request };
  }

  test('checks back off, and only one instance makes each', async () => {
    const { own, gateway, start } = await inDoubtAt(() => 'unknown');
    const other = await start();
    const firstMs = Date.now() + 5000;
    const counts = [];
    for (const seconds of [-HOUR_MS, 0, 9, 10, 29, 30]) {
      await Promise.all([gateway, other].map((each) => each.checkDoubts(firstMs + seconds * 1000)));
      counts.push(own.lookUp.mock.calls.length);
    }
    expect(counts).toEqual([0, 1, 1, 2, 2, 3]);
  });

  test('a new attempt starts the count of checks again', async () => {
    const { own, gateway, request } = await inDoubtAt(() => 'not-paid');
    const check = checker(gateway);
    await check(4);
    own.adjudicate.mockImplementationOnce(timeOut);
    await gateway.send(request);
    await check(4);
    expect(await gateway.inDoubt('7')).toEqual(['claim']);
  });

  test.each([
    ['not-paid', 4, (gateway, request) => gateway.send(request), 'claim'],
    ['paid', 0, (gateway) => gateway.send(reversal({ trace: '7' })), 'claim-given-up'],
  ])(
    '"%s" is not acted on when the pharmacy has caused an attempt meanwhile',
    async (standing, before, meanwhile, stage) => {
      const { own, gateway, request } = await inDoubtAt(() => standing);
      const check = checker(gateway);
      await check(before);
      own.adjudicate.mockImplementationOnce(timeOut);
      own.reverse = timeOut;
      own.lookUp.mockImplementationOnce(async () => {
        await meanwhile(gateway, request);
        own.lookUp.mockImplementation(() => 'unknown');
        return standing;
      });
      await check();
      expect([await gateway.inDoubt('7'), await rowsOf(gateway)]).toEqual([[stage], []]);
    },
  );

  test('an answer that is none of the three is logged, and settles nothing', async () => {
    const { gateway } = await inDoubtAt(() => true);
    await checker(gateway)(5);
    expect(await gateway.inDoubt('7')).toEqual(['claim']);
    expect(gateway.logs.at(-1)).toMatchObject({
      msg: 'a request is still in doubt',
      failure: { reason: expect.stringContaining('one of paid') },
    });
  });

  test('the timer makes the check by itself, and a stalled one does not hold up the stop', async () => {
    const { own, gateway } = await inDoubtAt(() => new Promise(() => {}), { background: true });
    await vi.waitUntil(() => own.lookUp.mock.calls.length > 0, 90_000);
    await gateway.close();
    expect(own.lookUp.mock.calls[0][1].signal.aborted).toBe(true);
  });
});

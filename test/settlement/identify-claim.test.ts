import { describe, expect, test } from 'vitest';
import { claimSearch, identifyClaim } from '../../src/settlement/identify-claim.js';
import { sendingsWithId } from '../../src/settlement/resends.js';
import {
  arrival,
  DAY,
  doubt,
  facts,
  historyOf,
  NOON,
  paid,
  past,
  pastReversal,
  price,
  reversalDoubt,
  stating,
} from './facts.js';

const second = { traceNumber: '902' };
const NO_RX = { rxNumber: undefined };
const member = (changes) => ({ member: changes });

function planOf(list, changes = {}, sending = {}) {
  const plan = identifyClaim(facts(changes), arrival(sending), historyOf(list));
  if (plan.action === 'settle-first') return `${plan.step} ${plan.doubt.key}${plan.isOptional ? '?' : ''}`;
  return [plan.action, plan.reason?.name].filter(Boolean).join(' ');
}

describe('the very same claim', () => {
  test.each([
    ['as it was', {}],
    ['with an intervention code', { interventions: ['MV'] }],
    ['at another price', { submitted: price(9000), quantity: '90' }],
    ['stating an earlier payment', stating(4000)],
    ['with padded numbers', { traceNumber: '000901', rxNumber: '000000700', product: { code: '9900001' } }],
    ['with CPhA3’s names and IDs', member({ firstName: 'ANNE', clientId: '0100', group: 'g1' })],
    ['with a mistyped name', member({ firstName: 'Enna' })],
    ['with a longer name', member({ firstName: 'Anne-Marie-Claude' })],
    ['with an initial', member({ firstName: 'A' })],
    ['with another name and PB', { ...member({ firstName: 'Zoe' }), interventions: ['PB'] }],
    ['with a patient code that the first left out', member({ patientCode: '2' })],
    ['on another certificate', member({ clientId: '200' })],
    ['on another certificate, stating too little', { ...member({ clientId: '200' }), ...stating(3999) }],
  ])('is denied %s', (_, changes) => expect(planOf([paid(1)], changes)).toBe('deny sameClaimPaid'));

  test.each([
    ['no Rx number', NO_RX, NO_RX],
    [
      'one health number and other names',
      member({ healthNumber: '55' }),
      member({ healthNumber: '5-5', firstName: 'Zoe' }),
    ],
    ['PB on the first', { interventions: ['PB'] }, member({ firstName: 'Zoe' })],
    [
      'patient codes of two certificates',
      member({ patientCode: '1' }),
      member({ patientCode: '2', clientId: '200' }),
    ],
    ['a payment of nothing on another certificate', { amountCents: 0 }, member({ clientId: '200' })],
  ])('is denied with %s', (_, first, changes) =>
    expect(planOf([paid(1, first)], changes)).toBe('deny sameClaimPaid'),
  );

  test.each([
    ['trace number', second],
    ['Rx number', { rxNumber: '800' }],
    ['lack of an Rx number', NO_RX],
    ['product', { product: { code: '09900002' } }],
    ['service date', { serviceDate: '2026-03-01' }],
    ['birth date', member({ birthDate: '1990-01-01' })],
    ['first name', member({ firstName: 'Zoe' })],
    ['first name and health number', member({ firstName: 'Zoe', healthNumber: '56' })],
    ['patient code', member({ patientCode: '2' })],
  ])('is another one by its %s', (_, changes) =>
    expect(planOf([paid(1, member({ patientCode: '01', healthNumber: '55' }))], changes)).toBe('adjudicate'),
  );

  test('can be billed again once it is reversed or was never paid', () =>
    expect(planOf([paid(1, { reversed: true }), past(2)])).toBe('adjudicate'));

  test('is told which claim was paid', () => {
    const history = historyOf([
      paid(1, { rxNumber: '800' }),
      paid(2, { date: '2026-03-01', ...stating(500) }),
    ]);
    expect(identifyClaim(facts(), arrival(), history).reason.figures).toEqual({
      reference: 1002,
      date: '2026-03-01',
      trace: '901',
      paid: '45.00',
    });
  });
});

describe('one fill on two certificates', () => {
  const DENIED = 'deny paidOnAnotherCertificate';
  const other = member({ clientId: '200' });
  const byHealthNumber = (healthNumber) => member({ clientId: undefined, healthNumber });
  test.each([
    ['another client ID', {}, other, DENIED],
    ['another carrier', {}, member({ carrier: '12' }), DENIED],
    ['another group', {}, member({ group: 'G2' }), DENIED],
    [
      'another client ID and one health number',
      member({ healthNumber: '5' }),
      member({ clientId: '200', healthNumber: '5' }),
      DENIED,
    ],
    ['IDs that cannot be compared', {}, byHealthNumber('5'), DENIED],
    ['other health numbers', byHealthNumber('5'), byHealthNumber('6'), DENIED],
    ['an intervention code', {}, { ...other, interventions: ['MV'] }, DENIED],
    ['a cent less than the first payment', {}, { ...other, ...stating(3999) }, DENIED],
    ['the first payment, but not the payer before it', stating(500), { ...other, ...stating(4000) }, DENIED],
    ['both of those payments', stating(500), { ...other, ...stating(4500) }, 'adjudicate'],
    ['the first payment', {}, { ...other, ...stating(4000) }, 'adjudicate'],
    [
      'the first payment and the first trace number',
      {},
      { ...other, ...stating(4000), traceNumber: '901' },
      'adjudicate',
    ],
    ['a first payment of nothing', { amountCents: 0 }, other, 'adjudicate'],
    ['no carrier or group', {}, member({ carrier: undefined, group: undefined }), 'adjudicate'],
    ['no carrier on the first', member({ carrier: undefined }), {}, 'adjudicate'],
    ['the first’s health number', member({ healthNumber: '5' }), byHealthNumber('5'), 'adjudicate'],
    [
      'a client ID beside the first’s health number',
      byHealthNumber('5'),
      member({ healthNumber: '5' }),
      'adjudicate',
    ],
  ])('with %s', (_, first, changes, expected) =>
    expect(planOf([paid(1, first)], { ...second, ...changes })).toBe(expected),
  );
});

test.each([
  [
    'stating only the first payment',
    { interventions: ['MV'], ...stating(4000) },
    'deny paidOnAnotherCertificate',
  ],
  ['stating both', stating(5000), 'adjudicate'],
  ['as another part of a split claim', { interventions: ['MP'], ...stating(4000) }, 'adjudicate'],
])('a fill that two certificates have paid, billed on the second again %s', (_, changes, expected) => {
  const other = member({ clientId: '200' });
  const history = [paid(1), paid(2, { ...second, ...other, ...stating(4000), amountCents: 1000 })];
  expect(planOf(history, { traceNumber: '903', ...other, ...changes })).toBe(expected);
});

describe('a claim that failed, and comes again', () => {
  const LATE = 'deny correctedBeforeArrival';
  const failed = past(2, { result: 'failed' });
  const correction = (changes) => paid(3, { ...second, writtenAtMs: NOON, ...changes });
  test.each([
    ['after its correction was paid', [failed, correction()], NOON, LATE],
    ['as a record after its correction was paid', [failed, correction()], undefined, LATE],
    ['in a message that is newer than the correction', [failed, correction()], NOON + 1, 'adjudicate'],
    ['after its correction was reversed', [failed, correction({ reversed: true })], NOON, 'adjudicate'],
    ['after its refill was paid', [failed, correction({ serviceDate: '2026-04-01' })], NOON, 'adjudicate'],
    ['after a claim for another Rx number', [failed, correction({ rxNumber: '800' })], NOON, 'adjudicate'],
    ['after it was paid itself', [failed, correction({ traceNumber: '901' })], NOON, 'deny sameClaimPaid'],
    ['beside a claim from before it', [paid(1, second), failed], NOON, 'adjudicate'],
    [
      'when it was another claim that failed',
      [{ ...failed, traceNumber: '900' }, correction()],
      NOON,
      'adjudicate',
    ],
    [
      'when it was its reversal that failed',
      [{ ...failed, kind: 'reversal' }, correction()],
      NOON,
      'adjudicate',
    ],
    ['when it was denied', [past(2), correction()], NOON, 'adjudicate'],
  ])('%s', (_, list, writtenAtMs, expected) => expect(planOf(list, {}, { writtenAtMs })).toBe(expected));
});

test.each([
  ['the gateway', { settledBy: 'gateway' }, {}, 'deny paidAfterTimeOut'],
  ['the host', { settledBy: 'host' }, { serviceDate: '2026-03-01' }, 'deny paidAfterTimeOut'],
  ['the gateway, which has no Rx number', { settledBy: 'gateway', ...NO_RX }, {}, 'adjudicate'],
  ['the gateway, as its refill', { settledBy: 'gateway' }, { serviceDate: '2026-02-01' }, 'adjudicate'],
  ['its pharmacy', { settledBy: 'pharmacy' }, {}, 'adjudicate'],
  ['the gateway, and since reversed', { settledBy: 'gateway', reversed: true }, {}, 'adjudicate'],
  ['the gateway, for another Rx number', { settledBy: 'gateway', rxNumber: '800' }, {}, 'adjudicate'],
  ['the gateway, with no Rx number', { settledBy: 'gateway', ...NO_RX }, NO_RX, 'adjudicate'],
  [
    'the gateway, a month ago',
    { settledBy: 'gateway', serviceDate: '2026-02-01', date: '2026-02-01' },
    {},
    'adjudicate',
  ],
  [
    'the gateway, with a mistyped month',
    { settledBy: 'gateway', serviceDate: '2026-02-01' },
    {},
    'deny paidAfterTimeOut',
  ],
  ['the gateway, when both are meant', { settledBy: 'gateway' }, { interventions: ['MP'] }, 'adjudicate'],
  [
    'the gateway, when its payment is stated',
    { settledBy: 'gateway' },
    { ...member({ clientId: '2' }), ...stating(4000) },
    'adjudicate',
  ],
])('after a claim that was recorded as paid by %s', (_, first, changes, expected) =>
  expect(planOf([paid(1, first)], { ...second, ...changes })).toBe(expected),
);

describe('a claim that was written before a reversal', () => {
  const LATE = 'deny reversedBeforeArrival';
  const undo = (changes) => pastReversal(9, { result: 'unmatched', writtenAtMs: NOON + 1, ...changes });
  const fresh = { traceNumber: '999' };
  test.each([
    ['with its numbers', [undo({ result: 'denied' })], LATE],
    ['with its trace number alone', [undo(NO_RX)], LATE],
    ['with its Rx number that found nothing', [undo(fresh)], LATE],
    ['that names the day before', [undo({ claimDate: '2026-03-01' })], LATE],
    ['that names the day after', [undo({ claimDate: '2026-03-03' })], LATE],
    [
      'of its twin',
      [
        past(2),
        paid(1, { reversed: true }),
        undo({ ...fresh, result: 'reversed', claimId: 1, claimDate: '2026-01-01' }),
      ],
      LATE,
    ],
    [
      'of an earlier sending that was in doubt',
      [past(1, { result: 'withdrawn' }), undo({ ...fresh, result: 'reversed', claimId: 1 })],
      LATE,
    ],
    ['in CPhA3 that arrived later', [undo({ writtenAtMs: undefined, receivedAtMs: NOON + 1 })], LATE],
    ['of the same moment', [undo({ writtenAtMs: NOON, receivedAtMs: NOON + 9 })], 'adjudicate'],
    [
      'of another claim with its Rx number',
      [paid(1, { ...second, reversed: true }), undo({ ...fresh, result: 'reversed', claimId: 1 })],
      'adjudicate',
    ],
    ['with another Rx number', [undo({ rxNumber: '800' })], 'adjudicate'],
    ['with another trace number alone', [undo({ ...fresh, ...NO_RX })], 'adjudicate'],
    ['that names an earlier day', [undo({ claimDate: '2026-02-28' })], 'adjudicate'],
    ['that names a later day', [undo({ claimDate: '2026-03-04' })], 'adjudicate'],
    ['that failed', [undo({ result: 'failed' })], 'adjudicate'],
    ['that was rejected', [undo({ result: 'rejected' })], 'adjudicate'],
    ['that is a claim', [undo({ kind: 'claim', result: 'denied' })], 'adjudicate'],
  ])('%s', (_, list, expected) => expect(planOf(list, {}, { writtenAtMs: NOON })).toBe(expected));

  test('needs no Rx number to be known by its earlier sending', () => {
    const undone = [past(1, { ...NO_RX, result: 'withdrawn' }), undo({ ...fresh, ...NO_RX, claimId: 1 })];
    expect(planOf(undone, NO_RX, { writtenAtMs: NOON })).toBe(LATE);
  });

  test('is paid when it has no time of its own', () => expect(planOf([undo()])).toBe('adjudicate'));

  test('has a history that reaches back two weeks for its Rx number', () =>
    expect(claimSearch(facts(), { today: DAY }).rxNumberFrom).toBe('2026-02-16'));

  test('has a history that reaches back to the day before it was written', () => {
    const searchFor = (writtenAtMs) => claimSearch(facts(NO_RX), { today: DAY, writtenAtMs });
    expect(searchFor(undefined)).toEqual({
      traceNumber: '901',
      rxNumber: '',
      serviceDate: DAY,
      from: '2026-03-01',
      to: '2026-03-03',
    });
    expect(
      [NOON + 9e8, NOON - 5 * 86_400_000, Date.parse('0001-01-01')].map((at) => searchFor(at).from),
    ).toEqual(['2026-03-01', '2026-02-24', '1900-01-01']);
  });
});

describe('a claim that was written before another with its Rx number', () => {
  const LATE = 'deny correctedBeforeArrival';
  const later = { ...second, writtenAtMs: NOON + 1 };
  const withdrawn = (id, changes) => past(id, { result: 'withdrawn', ...changes });
  test.each([
    ['that had its earlier sending withdrawn', [withdrawn(1), paid(2, later)], LATE],
    [
      'in CPhA3 that did so and was denied',
      [withdrawn(1), past(2, { ...second, receivedAtMs: NOON + 1 })],
      LATE,
    ],
    ['that is in doubt', [doubt({ key: 'old', ...second, traceNumber: '900' }), doubt(later)], LATE],
    ['that was rejected', [withdrawn(1), past(2, { ...later, result: 'rejected' })], 'adjudicate'],
    ['that is its own copy', [withdrawn(1), paid(2, { writtenAtMs: NOON + 1 })], 'deny sameClaimPaid'],
    ['that stands, with nothing withdrawn', [past(1), paid(2, later)], 'adjudicate'],
    [
      'that had another claim withdrawn',
      [withdrawn(1, { traceNumber: '900' }), paid(2, later)],
      'adjudicate',
    ],
    ['from before the withdrawal', [paid(1, later), withdrawn(2, { writtenAtMs: NOON + 1 })], 'adjudicate'],
    ['of the same moment', [withdrawn(1), paid(2, { ...second, writtenAtMs: NOON })], 'adjudicate'],
    ['but for its last digit', [withdrawn(1), paid(2, { ...later, rxNumber: '701' })], 'adjudicate'],
    ['that is a reversal of something else', [withdrawn(1), pastReversal(2, later)], 'adjudicate'],
    ['in doubt, of the same moment', [doubt({ ...second, writtenAtMs: NOON })], 'withdraw doubt'],
    ['in doubt, that is the same bill', [doubt({ writtenAtMs: NOON + 1 })], 'send-again doubt'],
    ['in doubt, that is another fill', [doubt({ ...later, serviceDate: '2026-04-01' })], 'withdraw doubt?'],
    ['in doubt, that was given up', [doubt({ ...later, stage: 'claim-given-up' })], 'withdraw doubt'],
  ])('%s', (_, list, expected) => expect(planOf(list, {}, { writtenAtMs: NOON })).toBe(expected));
});

describe('beside a claim in doubt', () => {
  const since = { ledgerFormat: 1, receivedAtMs: NOON + 1 };
  const on = (serviceDate, changes = {}) => ({ ...second, serviceDate, ...changes });
  test.each([
    ['the same bill', {}, {}, 'send-again doubt'],
    [
      'the same bill in CPhA3',
      { daysSupply: undefined },
      { quantity: '30.0', daysSupply: 0 },
      'send-again doubt',
    ],
    ['the same bill without an Rx number', NO_RX, NO_RX, 'send-again doubt'],
    ['the same bill, given up', { stage: 'claim-given-up' }, {}, 'withdraw doubt'],
    ...Object.entries({
      'trace number': second,
      price: { submitted: price(4000) },
      quantity: { quantity: '3' },
      'days supply': { daysSupply: 3 },
      payee: { payee: 'subscriber' },
      'earlier payment': stating(1),
      certificate: member({ clientId: '200' }),
      patient: member({ birthDate: '1990-01-01' }),
      product: { product: { code: '1' } },
    }).map(([what, changes]) => [`another ${what}`, {}, changes, 'withdraw doubt']),
    ['the same fill without an Rx number', NO_RX, { ...second, ...NO_RX }, 'withdraw doubt'],
    ['another fill without an Rx number', NO_RX, { ...NO_RX, product: { code: '1' } }, 'adjudicate'],
    ['another Rx number', {}, { rxNumber: '800' }, 'adjudicate'],
    ['no Rx number', {}, NO_RX, 'adjudicate'],
    ['13 days later', {}, on('2026-03-15'), 'withdraw doubt'],
    ['14 days later', {}, on('2026-03-16'), 'adjudicate'],
    ['14 days after a mistyped supply', { daysSupply: 300 }, on('2026-03-16'), 'adjudicate'],
    ['3 days after a week’s supply', { daysSupply: 7 }, on('2026-03-05'), 'withdraw doubt'],
    ['4 days after a week’s supply', { daysSupply: 7 }, on('2026-03-06'), 'adjudicate'],
    ['the day after a day’s supply', { daysSupply: 1 }, on('2026-03-03'), 'adjudicate'],
    ['the day after a service', { daysSupply: 0 }, on('2026-03-03'), 'withdraw doubt'],
    [
      'a month’s distance, but not after it was sent',
      { serviceDate: '2026-02-01' },
      second,
      'withdraw doubt?',
    ],
    ['an earlier month', { serviceDate: '2027-03-02' }, on('2026-03-03'), 'withdraw doubt?'],
  ])('a claim with %s', (_, first, changes, expected) =>
    expect(planOf([doubt(first)], changes)).toBe(expected),
  );

  test('whose facts cannot be read, only a later month goes ahead', () => {
    const unread = [{ ...doubt(), claim: undefined }];
    expect(
      [{}, on('2026-01-01'), on('2026-04-01'), { rxNumber: '8' }].map((changes) => planOf(unread, changes)),
    ).toEqual(['withdraw doubt', 'withdraw doubt', 'adjudicate', 'adjudicate']);
  });

  test('a doubt that was tried is passed over only if it is another fill', () => {
    const tried = { handled: ['doubt'] };
    expect(planOf([doubt({ serviceDate: '2026-02-01' })], second, tried)).toBe('adjudicate');
    expect(planOf([doubt()], second, tried)).toBe('withdraw doubt');
  });

  test('a claim that is denied leaves it alone', () =>
    expect(planOf([paid(1), doubt(second)])).toBe('deny sameClaimPaid'));

  test.each([
    ['is sent again', [doubt(), doubt({ key: 'other', ...second })], 'adjudicate'],
    [
      'is sent again though a reversal missed it',
      [pastReversal(1, { writtenAtMs: NOON + 1 }), doubt()],
      'adjudicate',
    ],
    ['is withdrawn once given up', [doubt({ stage: 'claim-given-up' })], 'withdraw claimWithdrawn'],
    [
      'is withdrawn when its correction was paid since',
      [past(2), { ...paid(1, second), ...since }, doubt()],
      'withdraw claimWithdrawn',
    ],
    [
      'is sent again when another part was paid before',
      [{ ...paid(1, second), ledgerFormat: 1 }, doubt()],
      'adjudicate',
    ],
    [
      'is sent again when a later part got ahead of it',
      [{ ...paid(1, second), ...since, ledgerFormat: 2 }, doubt()],
      'adjudicate',
    ],
    [
      'is sent again when its refill was paid since',
      [{ ...paid(1, { serviceDate: '2026-04-01' }), ...since }, doubt()],
      'adjudicate',
    ],
    ['is withdrawn when its twin stands', [paid(1), doubt()], 'withdraw sameClaimPaid'],
  ])('its own resend %s', (_, list, expected) =>
    expect(planOf(list, {}, { key: 'doubt', writtenAtMs: NOON })).toBe(expected),
  );
});

test.each([
  ['of its twin is finished first', [paid(1), doubt(second), reversalDoubt(1)], {}, 'send-again undo'],
  [
    'of its twin without an Rx number is finished first',
    [past(2), paid(1, NO_RX), reversalDoubt(1, NO_RX)],
    NO_RX,
    'send-again undo',
  ],
  ['of its earlier claim is finished first', [paid(1), reversalDoubt(1)], second, 'send-again undo'],
  ['of a claim that is not at hand is tried first', [reversalDoubt(1)], second, 'send-again undo?'],
  ['of last month’s fill is left', [reversalDoubt(1)], { serviceDate: '2026-04-01' }, 'adjudicate'],
  ['that has no claim is left', [reversalDoubt(undefined)], {}, 'adjudicate'],
])('a reversal in doubt %s', (_, list, changes, expected) => expect(planOf(list, changes)).toBe(expected));

describe('a header id', () => {
  const messageId = 'm';
  const idsOf = (list) => sendingsWithId(historyOf(list), 'm').map(({ id }) => id);
  test.each([
    ['a claim that stands', [paid(1, { messageId }), paid(2, { messageId: 'n' }), paid(3), paid(4)], [1]],
    ['no claim whose reversal is in doubt', [paid(1, { messageId }), reversalDoubt(9), reversalDoubt(1)], []],
    ['a claim beside another’s reversal in doubt', [paid(1, { messageId }), reversalDoubt(9)], [1]],
    ['a withdrawn claim', [past(1, { messageId, result: 'withdrawn' })], [1]],
    [
      'no claim that is reversed or denied',
      [paid(1, { messageId, reversed: true }), past(2, { messageId })],
      [],
    ],
    [
      'each answered reversal, newest first',
      ['unmatched', 'denied', 'reversed'].map((result, index) =>
        pastReversal(index + 1, { messageId, result }),
      ),
      [3, 2, 1],
    ],
    [
      'no reversal that got an error',
      ['failed', 'rejected'].map((result) => pastReversal(1, { messageId, result })),
      [],
    ],
    [
      'nothing, when two paid claims had one id',
      [paid(1, { messageId: 'c' }), pastReversal(2, { messageId }), paid(3, { messageId: 'c' })],
      [],
    ],
    [
      'nothing, when a claim and a reversal had one id',
      [paid(1, { messageId }), pastReversal(2, { messageId })],
      [],
    ],
  ])('finds %s', (_, list, expected) => expect(idsOf(list)).toEqual(expected));
});

test.each([
  ['another product', { product: { code: '09900002' } }],
  ['another day', { serviceDate: '2026-03-01' }],
  ['another patient', member({ clientId: '200', birthDate: '1990-01-01' })],
])('a payment on another certificate is no reason to deny a claim for %s', (_, changes) =>
  expect(planOf([paid(1)], { ...second, ...member({ clientId: '200' }), ...changes })).toBe('adjudicate'),
);

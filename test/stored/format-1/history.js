// What one pharmacy sent to the release, in order. The tests refer to these names and numbers.
export const IINS = { plans: '999001', module: '999002', fhir: '999003', cpha3: '999004', retired: '999005' };

/** Each prescription is for a product of its own, so that the plan's own duplicate check keeps them apart. */
export const dinOf = (rx) => `09900${rx}`;
export const NOT_COVERED = [707, 708];

const CPHA3 = { format: 'cpha3' };
const MV = { interventions: ['MV'] };
const LOST_REQUEST = { faults: ['lose-request'] };
const LOST_ANSWER = { faults: ['lose-answer'] };
/** The release sent a claim in doubt again before reversing it. When that failed, it reversed with no receipt. */
const blindly = (...faults) => ({ faults: ['lose-request', ...faults] });

/** `result` is what the release must answer: its status and codes, or the HTTP status. */
const step =
  (kind) =>
  (trace, rx, result, ...more) =>
    Object.assign({ kind, trace, rx, result }, ...more);
const [claim, reversal, totals, details] = ['claim', 'reversal', 'totals', 'details'].map(step);

const AT_THE_PLAN = {
  paidYesterday: claim(100, 700, 'A', { date: '2026-03-01' }),
  paid: claim(101, 701, 'A'),
  paidRecord: claim(102, 702, 'A', CPHA3),

  reversedByTrace: claim(103, 703, 'A'),
  reversalByTrace: reversal(103, undefined, 'V'),
  reversalRepeated: reversal(103, undefined, 'R A9'),
  rebillAfterTrace: claim(104, 703, 'A'),

  reversedRecord: claim(105, 704, 'A', CPHA3),
  reversalRecord: reversal(106, 704, 'V', CPHA3),
  rebillRecord: claim(107, 704, 'A', CPHA3),

  reversedByRx: claim(108, 705, 'A'),
  reversalByRx: reversal(109, 705, 'V'),
  rebillAfterRx: claim(110, 705, 'A'),

  reversedByReference: claim(111, 706, 'A'),
  reversalByReference: reversal(112, undefined, 'V', { referenceOf: 'reversedByReference' }),

  denied: claim(113, 707, 'R D1'),
  deniedRecord: claim(114, 708, 'R D1', CPHA3),
  duplicated: claim(115, 709, 'A'),
  deniedDuplicate: claim(116, 709, 'R A3'),
  deniedDuplicateRecord: claim(117, 709, 'R A3', CPHA3),

  reversalOfNothing: reversal(118, 710, 'R A8'),
  reversalOfNothingRecord: reversal(119, 711, 'R A8', CPHA3),

  paidOnce: claim(120, 712, 'A'),
  paidTwice: claim(120, 712, 'A', MV),

  predetermination: claim(121, 713, 'A', { use: 'predetermination' }),
  totals: totals(122, undefined, 'Y'),
  details: details(123, undefined, 'Z'),
  totalsRecord: totals(124, undefined, 'Y', CPHA3),
};

/** The same troubles at each kind of outside adjudicator. Twins are the very same claim under two keys. */
const OUTSIDE = {
  paidYesterdayUnheard: claim(200, 800, 502, LOST_ANSWER, { date: '2026-03-01' }),
  paid: claim(201, 801, 'A'),
  paidUnheard: claim(202, 802, 502, LOST_ANSWER),
  neverArrived: claim(203, 803, 502, LOST_REQUEST),
  paidUnheardRecord: claim(204, 804, 502, LOST_ANSWER, CPHA3),

  reversedUnheard: claim(205, 805, 'A'),
  reversalUnheard: reversal(205, 805, 502, LOST_ANSWER),
  notReversed: claim(206, 806, 'A'),
  reversalNeverArrived: reversal(206, 806, 502, LOST_REQUEST),

  twinOfUnpaid: claim(207, 807, 'A'),
  unpaidTwin: claim(207, 807, 502, LOST_REQUEST, MV),
  twinOfPaid: claim(208, 808, 'A'),
  paidTwin: claim(208, 808, 502, LOST_ANSWER, MV),

  withdrawn: claim(209, 809, 502, LOST_ANSWER),
  withdrawal: reversal(209, 809, 'V', blindly()),
  withdrawnUnheard: claim(210, 810, 502, LOST_ANSWER),
  withdrawalUnheard: reversal(210, 810, 502, blindly('lose-answer')),
  notWithdrawn: claim(211, 811, 502, LOST_ANSWER),
  withdrawalNeverArrived: reversal(211, 811, 502, blindly('lose-request')),
};

/** The release paid a correction and left the first claim in doubt, except at a CPhA3 adjudicator. */
const CORRECTED = {
  mistyped: claim(212, 812, 502, LOST_ANSWER, { drugCostCents: 40_000 }),
  correction: claim(213, 812, 'A', MV),
};

const AT_THE_RETIRED = {
  paid: claim(301, 901, 'A'),
  refusedRecord: reversal(302, 902, 'R A8', CPHA3),
  paidUnheard: claim(303, 903, 502, LOST_ANSWER),
};

const at = (payer, steps) =>
  Object.entries(steps).map(([name, one]) => ({ payer, name, date: '2026-03-02', format: 'fhir', ...one }));

export const HISTORY = [
  ...at('plans', AT_THE_PLAN),
  ...['module', 'fhir', 'cpha3'].flatMap((payer) => at(payer, OUTSIDE)),
  ...['module', 'fhir'].flatMap((payer) => at(payer, CORRECTED)),
  ...at('retired', AT_THE_RETIRED),
].sort((a, b) => a.date.localeCompare(b.date));

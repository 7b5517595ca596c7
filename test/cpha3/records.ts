// Records placed column by column, apart from the product's layout and writers, so that each checks the other.
import fc from 'fast-check';

let lastNumber = 5000;
export const digits = (value, width) => String(value).padStart(width, '0');

/** A record of `length` spaces with each text at its column, counted from 1. Later ones go over earlier ones. */
export function put(record, texts) {
  let result = typeof record === 'number' ? ' '.repeat(record) : record;
  for (const [column, text] of Object.entries(texts)) {
    result = result.slice(0, column - 1) + text + result.slice(column - 1 + text.length);
  }
  return result;
}

export const columns = (record, first, last) => record.slice(first - 1, last);

function opening(code, trace) {
  return {
    1: '999001',
    7: '03',
    9: code,
    11: 'TS',
    13: '01',
    23: 'ON10001',
    33: '260302',
    39: digits(trace, 6),
  };
}

/** Anne's dispense of 40.00 with a fee of 10.00. `at` writes over it by column. */
export function claimRecord({ code = '01', trace = ++lastNumber, rx = ++lastNumber, at = {} } = {}) {
  const member = {
    45: '11',
    47: 'G1',
    57: '100200300',
    75: '19560323',
    88: '0',
    89: 'ANNE',
    101: 'TREMBLAY',
    129: 'F',
  };
  const supply = {
    137: 'N',
    138: '000000000',
    147: '00',
    149: digits(rx, 9),
    158: '09900001',
    169: '000300',
    175: '030',
  };
  const amounts = {
    204: '004000',
    210: '00000',
    215: '01000',
    220: '00000',
    225: '00',
    227: '00000',
    232: '000000',
  };
  const people = { 178: '01', 180: '12345', 238: '654321', 244: '000000' };
  return put(put(249, { ...opening(code, trace), ...member, ...supply, ...amounts, ...people }), at);
}

export function reversalRecord({ date = '260302', at, ...numbers }) {
  return claimRecord({ ...numbers, code: '11', at: { 244: date, ...at } });
}

export function queryRecord(code, { date = '260302', from = 0, to = 999_999_999, at = {} } = {}) {
  return put(
    put(80, { ...opening(code, ++lastNumber), 57: date, 63: digits(from, 9), 72: digits(to, 9) }),
    at,
  );
}

/** Amounts in cents. */
export function responseRecord({ date = '260302', trace, code = '51', status = 'A', codes = '', ...rest }) {
  const {
    cost = 0,
    fee = 0,
    incentive = 0,
    copay = 0,
    deductible = 0,
    coinsurance = 0,
    pays = 0,
    message = '',
  } = rest;
  const head = { 1: date, 7: digits(trace, 6), 13: code, 15: '000004242', 24: status, 25: codes };
  if (code.startsWith('6')) return put(34, head);
  const accepted = { 35: digits(cost, 6), 46: digits(incentive, 5), 51: digits(fee, 5) };
  const shares = {
    66: digits(copay, 6),
    72: digits(deductible, 6),
    78: digits(coinsurance, 6),
    84: digits(pays, 6),
  };
  return put(put(209, { 35: '0'.repeat(55) }), { ...head, ...accepted, ...shares, 90: message });
}

export function headOf(record) {
  const codes = columns(record, 25, 34).trim().match(/../g) ?? [];
  const [date, trace, code, status] = [
    [1, 6],
    [7, 12],
    [13, 14],
    [24, 24],
  ].map((span) => columns(record, ...span));
  return { date, trace: Number(trace), code, reference: Number(columns(record, 15, 23)), status, codes };
}

export function answerOf(record) {
  const cents = (first, last) => Number(columns(record, first, last));
  return {
    ...headOf(record),
    cost: cents(35, 40),
    fee: cents(51, 55),
    copay: cents(66, 71),
    deductible: cents(72, 77),
    coinsurance: cents(78, 83),
    pays: cents(84, 89),
    message: columns(record, 90, 209).replace(/ +/g, ' ').trim(),
  };
}

export const post = (gateway, record, { headers, now } = {}) =>
  gateway.send(record, { path: '/cpha3', now, headers: { 'content-type': 'text/plain', ...headers } });

const number = (width, min = 0) =>
  fc.integer({ min, max: 10 ** width - 1 }).map((value) => digits(value, width));
const blankOr = (arbitrary) => fc.oneof(fc.constant(''), arbitrary);
const text = (width) => fc.stringMatching(new RegExp(`^[!-{][ -{]{0,${width - 1}}$`));
const day = (first, last) =>
  fc
    .date({ min: new Date(first), max: new Date(last), noInvalidDate: true })
    .map((date) => date.toISOString().slice(0, 10).replaceAll('-', ''));
const shortDay = day('2000-01-01', '2099-12-31').map((date) => date.slice(2));
const oneOf = (...choices) => fc.constantFrom(...choices);
const intervention = oneOf('DA', 'DB', 'MP', 'UA', 'MV', 'ua', 'Z9');

const anyOpening = (code) => ({
  1: number(6),
  7: oneOf('03'),
  9: code,
  11: blankOr(text(2)),
  13: blankOr(text(2)),
  15: blankOr(text(8)),
  23: text(10),
  33: shortDay,
  39: number(6),
  45: blankOr(text(2)),
  47: blankOr(text(10)),
});

const ANY_CLAIM = {
  ...anyOpening(oneOf('01', '04', '11')),
  57: text(15),
  72: blankOr(text(3)),
  75: day('1900-01-01', '2030-01-01'),
  83: blankOr(text(5)),
  88: blankOr(number(1)),
  89: text(12),
  101: text(15),
  116: blankOr(text(13)),
  129: oneOf('M', 'F', 'U', 'X', ''),
  130: blankOr(text(1)),
  131: blankOr(text(6).filter((code) => !code.includes('  '))),
  137: oneOf('N', 'R', 'P', 'Q', ''),
  138: blankOr(number(9)),
  147: number(2),
  149: number(9, 1),
  158: number(8, 1),
  166: blankOr(text(3)),
  169: number(6, 1),
  175: number(3),
  178: oneOf('01', '81', '91', '21', ''),
  180: blankOr(text(10)),
  190: oneOf('1', '2', '3', '4', '9', ''),
  191: blankOr(text(1)),
  192: blankOr(text(8)),
  200: fc.array(intervention, { maxLength: 2 }).map((codes) => codes.join('')),
  204: number(6),
  210: number(5),
  215: blankOr(number(5)),
  220: number(5),
  225: number(2),
  227: number(5),
  232: fc.oneof(oneOf('000000'), number(6)),
  238: blankOr(text(6)),
  244: shortDay,
};
const ANY_QUERY = {
  ...anyOpening(oneOf('30', '31', '32', '33')),
  57: shortDay,
  63: number(4).map((n) => digits(n, 9)),
  72: number(9, 10_000),
};

/** Any sound request, with every field in use. */
export const anyRequest = fc.oneof(
  { weight: 5, arbitrary: fc.record(ANY_CLAIM).map((texts) => put(249, texts)) },
  { weight: 1, arbitrary: fc.record(ANY_QUERY).map((texts) => put(80, texts)) },
);

import { columns, responseRecord } from '../../cpha3/records.js';
import { shortDay } from '../clock.js';
import { startHost } from './host.js';

/** A CPhA3 adjudicator. It pays a claim as often as it comes, and reverses by Rx number and day alone. */
export function startCpha3Host(booksOf) {
  return startHost((record) => {
    const books = booksOf(columns(record, 23, 32).trim());
    return { books, answer: () => answer(books, record) };
  });
}

function answer(books, record) {
  const number = (first, last) => Number(columns(record, first, last));
  const [trace, rx] = [number(39, 44), number(149, 157)];
  const heading = { date: shortDay(books.world.clock.today), trace };
  if (columns(record, 9, 10) === '11') {
    const day = columns(record, 244, 249);
    const code = books.undo(books.find((payment) => payment.rx === rx && shortDay(payment.day) === day));
    return responseRecord({ ...heading, code: '61', ...(code === 'V' ? { status: 'V' } : denial(code)) });
  }
  const payment = books.pay({
    trace,
    rx,
    clientId: columns(record, 57, 71).trim(),
    din: columns(record, 158, 165),
    priceCents: number(204, 209),
    earlierCents: number(232, 237),
  });
  if (!payment) return responseRecord({ ...heading, ...denial('D1') });
  return responseRecord({
    ...heading,
    cost: payment.priceCents,
    copay: payment.copayCents,
    pays: payment.cents,
  });
}

const denial = (codes) => ({ status: 'R', codes });

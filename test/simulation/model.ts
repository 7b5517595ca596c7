// What the gateway should do, with one request at a time and nothing failing. It shares no code with the product.

export const DEDUCTIBLE_CENTS = 6000;
export const PATIENT_PERCENT = 20;

export const emptyBooks = () => ({ claims: {}, deductibles: {}, rows: [] });

/** Changes the books, and gives the outcome in a few words. `seen` tells only what the model cannot know. */
export function apply(books, request, seen) {
  if (request.kind === 'reversal') return reverse(books, request, seen.day);
  // Whether a bad answer came just before its reversal is a matter of timing.
  if (seen.outcome === 'R A9' && request.outside && request.reversals > 0) {
    books.claims[request.trace] = { ...request, state: 'withdrawn' };
    return 'R A9';
  }
  return request.outside ? pay(books, request, seen.day, request.cents, 0) : price(books, request, seen.day);
}

function price(books, claim, day) {
  const isSameFill = (other) =>
    ['pharmacy', 'member', 'serviceDate'].every((fact) => other[fact] === claim[fact]);
  const paid = Object.values(books.claims).filter((other) => !other.outside && other.state === 'paid');
  if (paid.some(isSameFill)) return 'R A3';
  const deductible = Math.min(claim.cents, DEDUCTIBLE_CENTS - (books.deductibles[periodOf(claim)] ?? 0));
  const rest = claim.cents - deductible;
  return pay(books, claim, day, rest - Math.round((rest * PATIENT_PERCENT) / 100), deductible);
}

function pay(books, claim, day, paidCents, deductible) {
  books.claims[claim.trace] = { ...claim, state: 'paid', day, paidCents, deductible };
  books.deductibles[periodOf(claim)] = (books.deductibles[periodOf(claim)] ?? 0) + deductible;
  books.rows.push({ claim, day, kind: 'claim', paidCents });
  return `A ${paidCents} after ${deductible}`;
}

function reverse(books, { trace, pharmacy, claimDay }, day) {
  const claim = books.claims[trace];
  if (claim?.pharmacy !== pharmacy) return 'R A8';
  if (claim.state === 'withdrawn') return ['V', 'R A8'];
  if (claim.day !== claimDay) return 'R A8';
  if (claim.state === 'reversed') return 'R A9';
  books.claims[trace] = { ...claim, state: 'reversed' };
  books.deductibles[periodOf(claim)] -= claim.deductible;
  books.rows.push({
    claim,
    day,
    kind: day === claim.day ? 'reversal' : 'prior-reversal',
    paidCents: claim.paidCents,
  });
  return 'V';
}

const periodOf = ({ member, serviceDate }) => `${member.clientId} ${serviceDate.slice(0, 7)}`;

/** The books after some order of these requests that gives the outcomes seen, or undefined when none does. */
export function explain(books, recorded) {
  if (recorded.length === 0) return books;
  for (const first of recorded) {
    const next = {
      claims: { ...books.claims },
      deductibles: { ...books.deductibles },
      rows: [...books.rows],
    };
    if (![apply(next, first.request, first.seen)].flat().includes(first.seen.outcome)) continue;
    const after = explain(
      next,
      recorded.filter((other) => other !== first),
    );
    if (after) return after;
  }
  return undefined;
}

// A module as a host wrote it for format 1, with no `withdraw` or `lookUp`. It pays each delivery key once, in full.
// Its books are a file, where each of `faults` spoils one call.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

function paidInFull({ payee, submitted }, cents) {
  const zeros = 'genericIncentive deductible copay coinsurance overMaximum absorbed patientPays'.split(' ');
  const amounts = {
    accepted: submitted,
    eligibleCents: cents,
    benefitCents: cents,
    paymentCents: cents,
    ...Object.fromEntries(zeros.map((name) => [`${name}Cents`, 0])),
  };
  return { status: 'A', outcome: 'complete', payee, amounts, findings: [] };
}

export default (_options, { folder }) => {
  const file = join(folder, 'module-books.json');
  const withBooks = (work) => {
    const { payments, faults = [] } = JSON.parse(readFileSync(file, 'utf8'));
    const fault = faults.shift();
    const result = fault === 'lose-request' ? undefined : work(payments);
    writeFileSync(file, JSON.stringify({ payments, faults }));
    if (fault) throw new Error('The connection dropped');
    return result;
  };
  return {
    adjudicate: (claim, { envelope: { deliveryKey: key } }) =>
      withBooks((payments) => {
        const cents = Object.values(claim.submitted).reduce((sum, part) => sum + part);
        const [trace, rx] = [Number(claim.traceNumber), Number(claim.rxNumber)];
        if (!payments.some((one) => one.key === key)) payments.push({ key, trace, rx, cents, stands: true });
        const id = String(payments.findIndex((one) => one.key === key));
        return { decision: paidInFull(claim, cents), receipt: { id } };
      }),
    reverse: ({ claim, receipt }) =>
      withBooks((payments) => {
        const payment =
          payments[receipt.id] ?? payments.find((one) => one.trace === Number(claim.traceNumber));
        if (!payment?.stands) return { status: 'R', findings: [{ code: payment ? 'A9' : 'A8' }] };
        payment.stands = false;
        return { status: 'V', findings: [] };
      }),
  };
};

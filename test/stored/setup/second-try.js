// Loses its first answer to each claim, and refuses the claim when it comes again.
export default {
  adjudicate({ payee, submitted }, { inDoubt }) {
    if (!inDoubt) throw new Error('The answer was lost');
    const zeros = (names) => Object.fromEntries(names.map((name) => [name, 0]));
    const totals =
      'eligible genericIncentive deductible copay coinsurance overMaximum absorbed benefit payment';
    const amounts = {
      accepted: zeros(Object.keys(submitted)),
      ...zeros(totals.split(' ').map((name) => `${name}Cents`)),
      patientPaysCents: submitted.DrugCost,
    };
    return { decision: { status: 'R', outcome: 'complete', payee, amounts, findings: [{ code: 'D1' }] } };
  },
  reverse: () => ({ status: 'V', findings: [] }),
};

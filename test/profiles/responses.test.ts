import { expect, test } from 'vitest';
import { start } from '../support/gateway.js';
import {
  ANNE,
  changed,
  claim,
  coded,
  dollars,
  PCS,
  query,
  resourceOf,
  reversal,
} from '../support/messages.js';
import { issuesIn } from '../support/valid.js';

const PLAN = { feeMax: 8, pharmacyAbsorbs: ['ProfFee'], copay: 2, coinsurance: { percent: 20 } };

const rowOf = (response, code) =>
  [...response.item[0].adjudication, ...response.total].find((row) => row.category.coding[0].code === code);
const add = (response, code, cents) => {
  const { amount } = code === 'payment' ? response.payment : rowOf(response, code);
  amount.value = (Math.round(amount.value * 100) + cents) / 100;
};
const named = (list, name) => list.find((one) => one.name === name);

/** The invariants or elements that a changed response breaks. Its header then also says that the focus is at fault. */
function broken(reply, change) {
  const copy = changed(reply.json, (bundle) => change(bundle.entry[1].resource, bundle));
  return issuesIn(copy, { errorsOnly: true })
    .filter(({ element }) => element !== 'MessageHeader.focus')
    .map(({ invariant, element }) => invariant ?? element);
}

test('requests and their responses have no issue at all, not even a warning', async () => {
  const gateway = await start({ plan: PLAN });
  for (const request of [
    claim({ trace: '1', din: '09900003', interventions: ['UA'], reasons: ['488'], selection: '1' }),
    claim({ din: '09900006' }),
    claim({ event: '04', previouslyPaid: 5 }),
    claim({ event: '03', din: '09900010', amounts: { ProfFee: 60 } }),
    claim({ member: { ...ANNE, clientId: '404' } }),
    reversal({ trace: '1' }),
    reversal({ trace: '1' }),
    query('30'),
    query('31'),
  ]) {
    expect(issuesIn(request)).toEqual([]);
    const { json } = await gateway.send(request);
    expect(issuesIn(json)).toEqual([]);
  }
  expect(
    issuesIn((await gateway.get('/$formulary?iin=999001&product=statin')).json, { errorsOnly: true }),
  ).toEqual([]);
});

test.each([
  ['more accepted than submitted', { submitted: -500, Absorbed: -200, PatientPays: -300 }, 'pcs-balance-1'],
  ['a negative share', { Deductible: -1, Copay: 1 }, 'pcs-cad-1'],
  ['components that are not the eligible amount', { DrugCost: -1 }, 'pcs-balance-2'],
  ['shares that are not the eligible amount', { Copay: 1 }, 'pcs-balance-3'],
  ['an earlier payment that is not counted', { PreviouslyPaid: 1, PatientPays: -1 }, 'pcs-balance-3'],
  ['a wrong amount for the patient', { PatientPays: 1 }, 'pcs-balance-4'],
  ['nothing for a patient who owes', { PatientPays: -1120 }, 'pcs-balance-4'],
  ['a payment that is not the benefit', { payment: 1 }, 'pcs-balance-5'],
])('the balance invariants catch %s', async (_, cents, invariant) => {
  const reply = await (await start({ plan: PLAN })).send(claim());
  const change = (response) => Object.entries(cents).map(([code, more]) => add(response, code, more));
  expect(broken(reply, change)).toEqual([invariant]);
});

test('a refusal pays nothing, amounts are Canadian cents, and an incentive is on top of the price', async () => {
  const reply = await (await start({ plan: PLAN })).send(claim());
  expect(
    broken(reply, (one) => Object.assign(rowOf(one, 'ResponseStatus').reason.coding[0], { code: 'R' })),
  ).toEqual(['pcs-balance-6']);
  expect(broken(reply, (one) => Object.assign(rowOf(one, 'SSF').amount, { value: 0.001 }))).toEqual([
    'pcs-cad-2',
  ]);
  expect(broken(reply, (one) => Object.assign(one.payment.amount, { currency: 'USD' }))).toEqual([
    'Money.currency',
  ]);
  const incentive = (response) =>
    response.item[0].adjudication.push({
      category: coded(`${PCS}adjudication-category-codes`, 'GenericIncentive'),
      amount: dollars(1),
    });
  expect(broken(reply, incentive)).toEqual(['pcs-balance-3', 'pcs-balance-4']);
  expect(
    broken(reply, (one) => [incentive(one), add(one, 'benefit', 100), add(one, 'payment', 100)]),
  ).toEqual([]);
});

test('the header and the Parameters of a response are checked by its event', async () => {
  const gateway = await start();
  await gateway.send(claim({ trace: '1' }));
  const reversed = await gateway.send(reversal({ trace: '1' }));
  expect(broken(reversed, (one) => one.parameter.shift())).toEqual(['Parameters.parameter:AdjudicationDate']);
  expect(
    broken(reversed, (one) => Object.assign(named(one.parameter, 'ResponseStatus'), { valueCode: 'A' })),
  ).toEqual(['pcs-out-v']);
  expect(
    broken(reversed, (_, bundle) => delete resourceOf(bundle, 'MessageHeader').destination[0].target),
  ).toEqual(['MessageHeader.destination.target']);
  const totals = await gateway.send(query('30'));
  const net = (one) => named(named(one.parameter, 'DailyTotalsByDate').part, 'NetAmtPayProvider').valueMoney;
  expect(broken(totals, (one) => Object.assign(net(one), { value: 0.01 }))).toEqual(['pcs-tot-2']);
  expect(broken(await gateway.send(query('31')), (one) => one.parameter.pop())).toEqual(['pcs-dtl-1']);
});

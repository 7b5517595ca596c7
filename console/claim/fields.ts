import { parseDecimal } from '../../src/claims/decimal.js';
import { type Cents, toCents } from '../../src/claims/money.js';
import type { ServiceFields } from '../../src/client/fields.js';
import type { MessageBuilder } from '../../src/client/message-builder.js';

export interface Field {
  label: string;
  /** Values by label. The first is the default. */
  choices?: Record<string, string>;
  attributes?: Record<string, string>;
  /** How to write it, for when its pattern is not met. */
  remedy?: string;
  dispenseOnly?: boolean;
}

const required = { required: '' };
const date = { attributes: { ...required, type: 'date', min: '1900-01-01', max: '2999-12-31' } };
const amount = {
  attributes: { inputmode: 'decimal', placeholder: '0.00', pattern: ' *\\$?\\d{1,8}([.,]\\d{1,2})? *' },
  remedy: 'Write dollars and cents, such as 1234.50.',
};

const GROUPS = {
  Claim: {
    kind: { label: 'Kind', choices: { Dispense: 'dispense', Service: 'service' } },
    serviceDate: { label: 'Service date', ...date },
    rxNumber: { label: 'Rx number', attributes: required },
    use: { label: 'Purpose', choices: { Payment: 'claim', 'Price only': 'predetermination' } },
    payee: { label: 'Payee', choices: { Pharmacy: 'provider', Cardholder: 'subscriber' } },
    iin: { label: 'Bill another IIN', attributes: { inputmode: 'numeric', placeholder: 'optional' } },
  },
  Patient: {
    firstName: { label: 'First name', attributes: required },
    lastName: { label: 'Last name', attributes: required },
    birthDate: { label: 'Birth date', ...date },
    clientId: { label: 'Client ID', attributes: required },
    carrier: { label: 'Carrier' },
    group: { label: 'Group' },
  },
  Product: {
    product: { label: 'DIN or PIN', attributes: required },
    quantity: {
      label: 'Quantity',
      attributes: { ...required, inputmode: 'decimal', pattern: ' *\\d+(\\.\\d+)? *' },
      remedy: 'Write a number, such as 30 or 0.25.',
    },
    daysSupply: {
      label: 'Days supply',
      attributes: { ...required, inputmode: 'numeric', pattern: ' *\\d{1,5} *' },
      remedy: 'Write whole days, such as 30.',
      dispenseOnly: true,
    },
    productSelection: {
      label: 'Chosen by',
      choices: { 'Not stated': '', Prescriber: '1', Patient: '2', Pharmacist: '3', 'Existing therapy': '4' },
      dispenseOnly: true,
    },
    reasons: { label: 'Reason codes' },
    interventions: { label: 'Intervention codes' },
  },
  Price: {
    drugCost: { label: 'Drug cost', ...amount },
    upcharge: { label: 'Upcharge', ...amount },
    fee: { label: 'Professional fee', ...amount },
    compounding: { label: 'Compounding', ...amount },
    specialService: { label: 'Special service fee', ...amount },
    earlierPaid: { label: 'Paid by earlier payer', ...amount },
  },
} satisfies Record<string, Record<string, Field>>;

export const FIELD_GROUPS: Record<string, Record<string, Field>> = GROUPS;

type FieldName = { [Group in keyof typeof GROUPS]: keyof (typeof GROUPS)[Group] }[keyof typeof GROUPS];

/** The form as it was typed. A field that is empty is left out. */
export type FormValues = Partial<Record<FieldName, string>>;

/** The values must have met their fields' patterns. */
export function claimMessage(builder: MessageBuilder, values: FormValues): string {
  const { firstName = '', lastName = '', birthDate = '', clientId, carrier, group } = values;
  const { iin, product = '', serviceDate = '', rxNumber = '', quantity = '', earlierPaid } = values;
  const claim = {
    iin,
    member: { firstName, lastName, birthDate, clientId, carrier, group },
    product,
    serviceDate,
    rxNumber,
    quantity,
    use: values.use === 'predetermination' ? values.use : 'claim',
    payee: values.payee === 'subscriber' ? values.payee : 'provider',
    reasons: codesIn(values.reasons),
    interventions: codesIn(values.interventions),
    price: {
      drugCostCents: centsIn(values.drugCost),
      upchargeCents: centsIn(values.upcharge),
      feeCents: centsIn(values.fee),
      compoundingCents: centsIn(values.compounding),
      specialServiceCents: centsIn(values.specialService),
    },
    earlierPayers: earlierPaid === undefined ? [] : [{ paidCents: centsIn(earlierPaid) }],
  } satisfies ServiceFields;
  if (values.kind === 'service') return builder.service(claim);
  const productSelection = (['1', '2', '3', '4'] as const).find((code) => code === values.productSelection);
  return builder.dispense({ ...claim, daysSupply: Number(values.daysSupply), productSelection });
}

function codesIn(text = ''): string[] {
  return text.toUpperCase().match(/[^\s,;]+/g) ?? [];
}

// What is no amount stays no number, so that the builder refuses it and it is never sent as zero.
function centsIn(text = '0'): Cents {
  const decimal = parseDecimal(text.replace('$', '').replace(',', '.'));
  return (decimal === undefined ? undefined : toCents(decimal)) ?? Number.NaN;
}

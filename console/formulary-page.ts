import { readFormulary } from '../src/client/read-formulary.js';
import type { FormularyProduct } from '../src/client/results.js';
import { byId, type Child, h } from './dom.js';
import type { Gateway } from './gateway.js';
import { failureView } from './views/faults.js';
import { type Column, chip, empty, subtext, type Tone, table } from './views/parts.js';
import { Region } from './views/region.js';

const COVERAGES: Record<NonNullable<FormularyProduct['coverage']>, [string, Tone]> = {
  covered: ['Covered', 'good'],
  limited: ['Limited use', 'warn'],
  'not-covered': ['Not covered', 'bad'],
};

const COLUMNS: Column<FormularyProduct>[] = [
  { title: 'Product', cell: ({ name, code, productUrl }) => [link(name, productUrl) ?? name, subtext(code)] },
  {
    title: 'Coverage',
    cell: ({ coverage, coverageUrl }) => [
      coverage && chip(...COVERAGES[coverage]),
      ' ',
      link('Criteria', coverageUrl),
    ],
  },
  {
    title: 'Cost band',
    class: 'minor',
    cell: ({ costSymbol, costRange }) => [costSymbol ?? '–', subtext(costRange)],
  },
  {
    title: 'Unit cost',
    class: 'number',
    cell: ({ unitCost, costUnit }) => (unitCost === undefined ? '–' : [`$${unitCost}`, subtext(costUnit)]),
  },
];

export function addFormularyPage(gateway: Gateway): void {
  const view = new Region('formulary-view');
  const typedIn = (id: string): string => byId(id, HTMLInputElement).value.trim();
  const invite = (): void =>
    view.show([
      empty('Look up a product', 'In the demo, try atorvastatin, statin or 09900004, and the plan senior.'),
    ]);
  byId('formulary-form', HTMLFormElement).addEventListener('submit', (event) => {
    event.preventDefault();
    const query = {
      iin: gateway.options.iin ?? '',
      product: typedIn('formulary-product'),
      plan: typedIn('formulary-plan'),
    };
    view.load(async () => {
      const outcome = await gateway.ask({ path: `/$formulary?${new URLSearchParams(query)}` }, readFormulary);
      if (outcome.kind !== 'answered') return failureView(outcome);
      if (outcome.value.length > 0) return [table('Products', COLUMNS, outcome.value, 'card')];
      return [empty('Product not found', `The formulary has no DIN or ingredient “${query.product}”.`)];
    });
  });
  gateway.onPartiesChange(invite);
  invite();
}

function link(text: string, url = ''): Child {
  return /^https?:\/\//i.test(url)
    ? h('a', { href: url, target: '_blank', rel: 'noreferrer' }, text)
    : undefined;
}

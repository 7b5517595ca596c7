import { textOf } from '../../src/client/deliver.js';
import type { ExplainedField } from '../../src/cpha3/explain.js';
import { type Child, h } from '../dom.js';
import type { Gateway } from '../gateway.js';
import { failureView } from '../views/faults.js';
import { type Column, part, table, wrappable } from '../views/parts.js';

const PATH = '/$convert';

const COLUMNS: Column<ExplainedField>[] = [
  { title: 'Field', cell: ({ id }) => h('code', {}, id) },
  {
    title: 'Name and FHIR path',
    cell: ({ name, fhirPath = '' }) => [name, h('span', { class: 'subtext' }, ...wrappable(fhirPath))],
  },
  {
    title: 'Columns',
    class: 'number minor',
    cell: ({ position, width }) => `${position}–${position + width - 1}`,
  },
  {
    title: 'Value',
    cell: ({ value, note }) => [
      h('code', { class: 'spaced' }, value),
      note && h('span', { class: 'subtext warn' }, note),
    ],
  },
];

/** The message as the gateway would write it in CPhA3. Nothing is adjudicated. */
export async function cpha3View(gateway: Gateway, body: string): Promise<Child[]> {
  const [record, explained] = await Promise.all([
    gateway.ask({ path: PATH, body }, textOf),
    gateway.ask({ path: `${PATH}?explain=true`, body }, (reply): ExplainedField[] =>
      JSON.parse(textOf(reply)),
    ),
  ]);
  if (record.kind !== 'answered') return failureView(record);
  if (explained.kind !== 'answered') return failureView(explained);
  const fields = explained.value.filter(({ width }) => width > 0);
  const slices = fields.map(({ id, name, position, width }) =>
    h('span', { title: `${id} ${name}` }, record.value.slice(position - 1, position - 1 + width)),
  );
  return [
    part(`The record, ${record.value.length} characters`, h('p', { class: 'wire' }, ...slices)),
    table('CPhA3 fields', COLUMNS, fields),
  ];
}

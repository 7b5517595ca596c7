// https://hl7.org/fhir/R4/profiling.html#slicing
import { listChoices } from '../issue.js';
import type { Node } from '../node.js';
import type { Run } from '../run.js';
import { applyToAll } from './apply.js';
import { compileSliceTest } from './discriminators.js';
import type { Rule } from './rule.js';

type Slicing = fhir4.ElementDefinitionSlicing;

/** Sorts the values of a sliced element, or of a resliced slice, into slices and applies each slice's rule. */
export function applySlices(
  run: Run,
  parent: Node,
  values: readonly Node[],
  sliced: Rule,
  slicing: Slicing | undefined,
): void {
  const { slices } = sliced;
  for (const slice of slices)
    if (slice.test === undefined) slice.test = compileSliceTest(run.known, sliced, slice, slicing);
  const isDiscriminated = slicing?.discriminator !== undefined;
  const places = values.map((value) => placeOf(run, value, sliced, isDiscriminated));
  let isCertain = true;
  let place = 0;
  for (const slice of slices) {
    const inSlice = valuesAt(place++, values, places);
    if (slice.test === null && values.length > 0) {
      const message = `The slice ${slice.source.element} depends on a definition that is not known, so it was not checked. Load that definition.`;
      run.report('warning', parent, { kind: 'unknown-profile', message, ...slice.source });
      isCertain = false;
      continue;
    }
    applyToAll(run, parent, inSlice, slice);
    if (slice.slices.length > 0)
      applySlices(
        run,
        parent,
        inSlice,
        slice,
        slice.slicing ?? { ...slicing, rules: 'open', ordered: false },
      );
  }
  if (slicing && isCertain && (slicing.ordered || slicing.rules !== 'open'))
    checkArrangement(run, values, places, sliced, slicing);
}

const NO_SLICE = -1;
const DEFAULT_SLICE = '@default';

function valuesAt(place: number, values: readonly Node[], places: number[]): readonly Node[] {
  return values.length === 1 && places[0] === place
    ? values
    : values.filter((_, index) => places[index] === place);
}

/** Without discriminators, a value is in the first slice whose rules it meets. */
function placeOf(run: Run, value: Node, { slices, source }: Rule, isDiscriminated: boolean): number {
  let place = NO_SLICE;
  run.spendSteps(slices.length);
  for (let index = 0; index < slices.length; index++) {
    const slice = slices[index];
    if (!slice || slice.sliceName === DEFAULT_SLICE || !slice.test?.(run, value)) continue;
    if (place === NO_SLICE) place = index;
    else if (isDiscriminated) {
      const message = `The value fits both the slices ${slices[place]?.sliceName} and ${slice.sliceName}. Make it fit only one.`;
      run.report('error', value, { kind: 'slicing', message, ...source });
    }
  }
  return place === NO_SLICE ? slices.findIndex(({ sliceName }) => sliceName === DEFAULT_SLICE) : place;
}

function checkArrangement(
  run: Run,
  values: readonly Node[],
  places: number[],
  sliced: Rule,
  { rules, ordered }: Slicing,
): void {
  const names = () => listChoices(sliced.slices.map(({ sliceName }) => sliceName));
  const lastSliced = places.findLastIndex((place) => place !== NO_SLICE);
  let furthest = 0;
  for (const [index, value] of values.entries()) {
    const place = places[index] ?? NO_SLICE;
    const broken = (message: string) =>
      run.report('error', value, { kind: 'slicing', message, ...sliced.source });
    if (place !== NO_SLICE) {
      if (ordered && place < furthest)
        broken(`The value is out of order. Put the slices in the order ${names()}.`);
      furthest = Math.max(furthest, place);
    } else if (rules === 'closed')
      broken(`The value fits no slice of ${sliced.source.element}. Make it one of ${names()}.`);
    else if (rules === 'openAtEnd' && index < lastSliced)
      broken('The value fits no slice. Move it after those that do.');
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import type { Listing } from '../engine/model.js';
import { foldId } from '../engine/spelling.js';
import { type CellReader, readPrice, readProductCode, Unreadable } from './cells.js';
import type { DataFile } from './data-file.js';
import { ingredientKeys } from './ingredients.js';

interface Drug {
  id?: string;
  name?: string;
  notABenefit?: string;
  /** Limited Use. */
  sec12?: string;
  individualPrice?: string;
  amountMOHLTCPays?: string;
}

/** One strength and form, whose products are interchangeable. */
interface Presentation {
  id?: string;
  strength?: string;
  dosageForm?: string;
  drug?: Drug[];
}

interface GenericName {
  name?: string;
  pcgGroup?: { pcg9?: Presentation[]; lccNote?: { reasonForUseId?: string }[] }[];
}

interface Extract {
  extract?: { formulary?: { pcg2?: { pcg6?: { genericName?: GenericName[] }[] }[] } };
}

const REPEATING = new Set(['pcg2', 'pcg6', 'genericName', 'pcgGroup', 'pcg9', 'drug', 'lccNote']);

/** Reads the Ontario Drug Benefit formulary as published. Returns how many products it lists, or undefined after a fault. */
export async function readOntarioExtract(
  file: DataFile,
  text: Buffer,
  add: (listing: Listing, place: string) => void,
): Promise<number | undefined> {
  const generics = parseGenerics(file, text.toString().trimStart());
  if (!generics) return undefined;
  let count = 0;
  for (const generic of generics) {
    await nextTurn();
    const ingredients = ingredientKeys(String(generic.name ?? '').split(/[&/+]/));
    for (const { pcg9 = [], lccNote = [] } of generic.pcgGroup ?? []) {
      const reasonCodes = [...new Set(lccNote.flatMap((note) => note.reasonForUseId ?? []).map(foldId))];
      for (const presentation of pcg9) {
        for (const drug of presentation.drug ?? []) {
          const place = `drug ${++count} (id ${drug.id ?? 'missing'})`;
          const terms = readDrug(drug, presentation, (fault) => file.fault(fault, place));
          if (terms) add({ ...terms, ingredients, reasonCodes, group: presentation.id }, place);
        }
      }
    }
  }
  return count;
}

function parseGenerics(file: DataFile, xml: string): GenericName[] | undefined {
  const validity = XMLValidator.validate(xml);
  if (validity !== true) {
    file.fault(
      `The XML is not well formed: ${validity.err.msg} Download the extract again.`,
      `line ${validity.err.line}`,
    );
    return undefined;
  }
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    parseTagValue: false,
    isArray: (name) => REPEATING.has(name),
  });
  const formulary = (parser.parse(xml) as Extract).extract?.formulary;
  if (formulary)
    return formulary.pcg2?.flatMap((one) => one.pcg6 ?? []).flatMap((one) => one.genericName ?? []) ?? [];
  file.fault('The XML has no <extract><formulary>. Use Ontario’s formulary extract, or a CSV file.');
  return undefined;
}

function readDrug(drug: Drug, { strength, dosageForm }: Presentation, report: (fault: string) => void) {
  const read = <Value>(field: keyof Drug, reader: CellReader<Value>): Value | undefined => {
    const value = drug[field] ? reader(String(drug[field]), ',') : undefined;
    if (!(value instanceof Unreadable)) return value;
    report(`${field} ${value.reason}`);
    return undefined;
  };
  if (!drug.id) report('The drug has no id. Download the extract again.');
  const code = read('id', readProductCode);
  const status: Listing['status'] =
    drug.notABenefit === 'Y' ? 'not-covered' : drug.sec12 === 'Y' ? 'limited' : 'covered';
  const name = [drug.name, strength, dosageForm].filter(Boolean).join(' ');
  const prices = {
    unitPrice: read('individualPrice', readPrice),
    referencePrice: read('amountMOHLTCPays', readPrice),
  };
  return code === undefined ? undefined : { code, name, status, ...prices };
}

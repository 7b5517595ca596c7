import { compareDecimals, type Decimal } from '../../../claims/decimal.js';
import { foldId } from '../../../claims/spelling.js';
import { type Listing, PRODUCT_STATUSES } from '../engine/model.js';
import { oneOf, readLink, readPrice, readProductCode, readText } from './cells.js';
import type { DataFile } from './data-file.js';
import type { Layout } from './header.js';
import { ingredientKeys } from './ingredients.js';
import { type Row, readTable } from './table.js';

const COLUMNS = {
  din: ['din/pin'],
  name: ['product name'],
  status: [],
  unit_price: ['price', 'unit cost'],
  ingredient: ['ingredients'],
  group: [],
  reference_price: [],
  reason_codes: ['reason code'],
  unit: [],
  product_url: [],
  coverage_url: [],
};
type Column = keyof typeof COLUMNS;
const LAYOUT: Layout<Column> = { columns: COLUMNS, required: ['din', 'name', 'status'] };
const readStatus = oneOf(PRODUCT_STATUSES);

export async function readFormulary(file: DataFile): Promise<Map<string, Listing>> {
  const products = new Map<string, Listing>();
  const places = new Map<string, string>();
  const add = (listing: Listing, place: string): void => {
    const earlier = places.get(listing.code);
    if (earlier) file.fault(`DIN ${listing.code} is listed already, at ${earlier}. Remove one.`, place);
    places.set(listing.code, earlier ?? place);
    products.set(listing.code, listing);
  };
  const text = await file.read();
  const count = text?.toString('utf8', 0, 100).trimStart().startsWith('<')
    ? await (await import('./ontario-extract.js')).readOntarioExtract(file, text, add)
    : await readTable(file, text, LAYOUT, (row) => {
        const listing = readListing(row);
        if (listing) add(listing, `row ${row.number}`);
      });
  if (count === 0) file.fault('The file lists no products, so every claim would be refused. Add some.');
  priceGroups([...products.values()]);
  return products;
}

function readListing(row: Row<Column>): Listing | undefined {
  const code = row.need('din', readProductCode);
  const name = row.need('name', readText);
  const status = row.need('status', readStatus);
  const terms = {
    unitPrice: row.amount('unit_price', readPrice),
    referencePrice: row.amount('reference_price', readPrice),
    ingredients: ingredientKeys(row.optional('ingredient', readText)?.split('+') ?? []),
    group: row.optional('group', readText)?.toLowerCase(),
    reasonCodes:
      row
        .optional('reason_codes', readText)
        ?.split(/[ ,;|]+/)
        .map(foldId)
        .filter(Boolean) ?? [],
    unit: row.optional('unit', readText),
    productUrl: row.optional('product_url', readLink),
    coverageUrl: row.optional('coverage_url', readLink),
  };
  return code && name && status ? { code, name, status, ...terms } : undefined;
}

/** A product that the plan would not pay for cannot set its group's price. */
function priceGroups(products: Listing[]): void {
  const lowest = new Map<string | undefined, Decimal>();
  for (const { group, status, unitPrice } of products) {
    if (group === undefined || unitPrice === undefined || status === 'not-covered') continue;
    if (compareDecimals(unitPrice, lowest.get(group) ?? unitPrice) <= 0) lowest.set(group, unitPrice);
  }
  for (const product of products) product.referencePrice ??= lowest.get(product.group);
}

/** A caller whose credential was accepted. */
export interface Client {
  id: string;
  pharmacies: ReadonlySet<string> | '*';
  iins: ReadonlySet<string> | '*';
}

export function mayAsk({ iins }: Client, iin: string): boolean {
  return iins === '*' || iins.has(iin);
}

export function mayActFor({ pharmacies }: Client, pharmacy: string): boolean {
  return pharmacies === '*' || pharmacies.has(pharmacy);
}

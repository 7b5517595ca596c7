import type { ClientConfig } from './settings.js';

/** A caller whose credential was accepted. */
export interface Client extends Pick<ClientConfig, 'id' | 'requestsPerMinute' | 'metrics'> {
  pharmacies: ReadonlySet<string> | '*';
  iins: ReadonlySet<string> | '*';
}

export function clientOf({ id, pharmacies, iins = '*', requestsPerMinute, metrics }: ClientConfig): Client {
  const setOf = (names: string[] | '*'): Client['iins'] => (names === '*' ? names : new Set(names));
  return { id, pharmacies: setOf(pharmacies), iins: setOf(iins), requestsPerMinute, metrics };
}

export function mayAsk({ iins }: Client, iin: string): boolean {
  return iins === '*' || iins.has(iin);
}

export function mayActFor({ pharmacies }: Client, pharmacy: string): boolean {
  return pharmacies === '*' || pharmacies.has(pharmacy);
}

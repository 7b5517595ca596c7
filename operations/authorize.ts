import { type Client, mayActFor, mayAsk } from '../src/access/client.js';
import { Refusal } from '../src/claims/refusal.js';

/** With no client the gateway is open. `pharmacy` is left out for what belongs to no pharmacy. */
export function authorize(client: Client | undefined, iin: string, pharmacy?: string): void {
  if (!client) return;
  if (!mayAsk(client, iin)) throw forbidden(`IIN ${iin}`, '01');
  if (pharmacy !== undefined && !mayActFor(client, pharmacy)) throw forbidden(`pharmacy ${pharmacy}`, '21');
}

function forbidden(what: string, fieldCode: string): Refusal {
  const message = `This credential is not for ${what}. Use the right one, or ask the host to add it.`;
  return new Refusal('forbidden', { message, fieldCode, type: 'forbidden' });
}

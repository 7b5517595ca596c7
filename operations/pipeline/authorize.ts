import { type Client, mayActFor, mayAsk } from '../../src/access/client.js';
import { forbidden } from '../../src/access/denials.js';
import type { Refusal } from '../../src/claims/refusal.js';

/** With no client the gateway is open. `pharmacy` is left out for what belongs to no pharmacy. */
export function authorize(client: Client | undefined, iin: string, pharmacy?: string): void {
  if (!client) return;
  if (!mayAsk(client, iin)) throw notFor(`IIN ${iin}`, '01');
  if (pharmacy !== undefined && !mayActFor(client, pharmacy)) throw notFor(`pharmacy ${pharmacy}`, '21');
}

function notFor(what: string, fieldCode: string): Refusal {
  return forbidden(
    `This credential is not for ${what}. Use the right one, or ask the host to add it.`,
    fieldCode,
  );
}

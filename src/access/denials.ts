import { Refusal } from '../claims/refusal.js';

/** A token could not be checked, which is no fault of its bearer. */
export class IssuerError extends Error {}

export function unauthenticated(message: string): Refusal {
  return new Refusal('unauthenticated', { message, type: 'login' });
}

export function forbidden(message: string, fieldCode?: string): Refusal {
  return new Refusal('forbidden', { message, fieldCode, type: 'forbidden' });
}

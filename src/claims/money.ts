import { type Decimal, decimalPlaces, scaleDecimal } from './decimal.js';

/** A whole number of Canadian cents. */
export type Cents = number;

/** The most that one amount may be: 99,999,999.99. Sums of 900,000 such amounts are still exact. */
export const MAX_CENTS: Cents = 9_999_999_999;

/** Dollars as cents, or undefined when they are negative, finer than a cent or over the limit. */
export function toCents(dollars: Decimal): Cents | undefined {
  if (dollars.startsWith('-') || decimalPlaces(dollars) > 2) return undefined;
  const cents = Number(scaleDecimal(dollars, 2));
  return cents <= MAX_CENTS ? cents : undefined;
}

/** Always two decimals: `12.50`. */
export function formatCents(cents: Cents): string {
  const size = Math.abs(cents);
  const fraction = size % 100;
  return `${cents < 0 ? '-' : ''}${(size - fraction) / 100}.${fraction < 10 ? '0' : ''}${fraction}`;
}

/** `percent` of an amount, rounded once, half up. */
export function percentOf(cents: Cents, percent: Decimal): Cents {
  const places = decimalPlaces(percent);
  return divideHalfUp(BigInt(cents) * scaleDecimal(percent, places), 10n ** BigInt(places + 2));
}

/** Quantity times a unit price in dollars, rounded once, half up. */
export function costOf(quantity: Decimal, unitPrice: Decimal): Cents {
  const quantityPlaces = decimalPlaces(quantity);
  const pricePlaces = decimalPlaces(unitPrice);
  const product = scaleDecimal(quantity, quantityPlaces) * scaleDecimal(unitPrice, pricePlaces);
  return divideHalfUp(product * 100n, 10n ** BigInt(quantityPlaces + pricePlaces));
}

function divideHalfUp(dividend: bigint, divisor: bigint): number {
  return Number((2n * dividend + divisor) / (2n * divisor));
}

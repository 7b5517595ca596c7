import { COMPONENTS, type Component, type ComponentCents, noComponents } from '../claims/claim.js';
import { MAX_CENTS } from '../claims/money.js';
import { checkKeys, checkWhole } from './check-fields.js';
import type { Price } from './fields.js';

const PRICE_KEYS: Record<Component, keyof Price> = {
  DrugCost: 'drugCostCents',
  Upcharge: 'upchargeCents',
  ProfFee: 'feeCents',
  CompoundingCharge: 'compoundingCents',
  SSF: 'specialServiceCents',
};

export function componentsOf(price: Partial<Price>): ComponentCents {
  checkKeys('price', price, Object.values(PRICE_KEYS));
  const cents = noComponents();
  for (const component of COMPONENTS) {
    const key = PRICE_KEYS[component];
    cents[component] = checkWhole(`price.${key}`, price[key] ?? 0, 0, MAX_CENTS);
  }
  return cents;
}

export function priceOf(cents: ComponentCents): Price {
  const entries = COMPONENTS.map((component) => [PRICE_KEYS[component], cents[component]]);
  return Object.fromEntries(entries) as Record<keyof Price, number>;
}

export const PRICE_LABELS: Record<keyof Price, string> = {
  drugCostCents: 'Drug cost',
  upchargeCents: 'Upcharge',
  feeCents: 'Professional fee',
  compoundingCents: 'Compounding',
  specialServiceCents: 'Special service fee',
};

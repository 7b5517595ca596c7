import { moduleKind } from './module/module-kind.js';

/** The values of `kind:`. Each loads what is heavy only when it is opened. */
export const ADJUDICATOR_KINDS = {
  module: moduleKind,
};

export function isAdjudicatorKind(name: unknown): name is keyof typeof ADJUDICATOR_KINDS {
  return typeof name === 'string' && Object.hasOwn(ADJUDICATOR_KINDS, name);
}

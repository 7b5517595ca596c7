import { foldText } from '../../../claims/spelling.js';

const SALTS = new Set(
  `acetate besylate bitartrate bromide calcium chloride citrate dihydrate dihydrochloride disodium fumarate hcl hemifumarate
  hydrobromide hydrochloride magnesium maleate mesylate monohydrate phosphate potassium sodium succinate sulfate sulphate
  tartrate trihydrate`.split(/\s+/),
);

/** One spelling for an ingredient, without its salt: `Warfarin Sodium` is `warfarin`, but `sodium chloride` stays whole. */
export function ingredientKey(name: string): string {
  const words = name
    .split(/[\s\p{Pd}_()]+/u)
    .map((word) => foldText(word).toLowerCase())
    .filter(Boolean);
  const lastActive = words.findLastIndex((word) => !SALTS.has(word));
  return (lastActive < 0 ? words : words.slice(0, lastActive + 1)).join(' ');
}

export function ingredientKeys(names: string[]): string[] {
  return [...new Set(names.map(ingredientKey).filter(Boolean))];
}

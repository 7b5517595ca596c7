import { createHash } from 'node:crypto';

/** Choices that follow from the seed alone. */
export function diceFor(seed) {
  let rolls = 0;
  const below = (limit) => createHash('sha256').update(`${seed}/${rolls++}`).digest().readUInt32BE() % limit;
  return { below, chance: (percent) => below(100) < percent, pick: (list) => list[below(list.length)] };
}

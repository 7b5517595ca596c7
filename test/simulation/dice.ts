import { createHash } from 'node:crypto';

/** Choices that follow from the seed alone. The generator is Marsaglia's xorshift128. */
export function diceFor(seed) {
  const digest = createHash('sha256').update(seed).digest();
  let [x, y, z, w] = [0, 4, 8, 12].map((offset) => digest.readInt32BE(offset));
  const below = (limit) => {
    const mixed = x ^ (x << 11);
    [x, y, z, w] = [y, z, w, w ^ (w >>> 19) ^ mixed ^ (mixed >>> 8)];
    return (w >>> 0) % limit;
  };
  return { below, chance: (percent) => below(100) < percent, pick: (list) => list[below(list.length)] };
}

/** A seeded generator of whole numbers below a limit (SplitMix32). */
export function randomFrom(seed) {
  let state = seed >>> 0;
  return (limit) => {
    state = (state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) % limit;
  };
}

export const pick = (random, items) => items[random(items.length)];

const EDGES = [
  0, 1, 2, 0x7f, 0x80, 0xff, 0x100, 0x3fff, 0x7fff, 0x8000, 0xffff, 0x10000, 0x7fffffff, 0x80000000, 0xffffffdf,
  0xffffffff,
];

function writeNumber(bytes, at, value, width) {
  for (let index = 0; index < width; index++) bytes[at + index] = value >>> (8 * index);
}

const IN_PLACE = [
  (bytes, at, random) => writeNumber(bytes, at, bytes[at] ^ (1 << random(8)), 1),
  (bytes, at, random) => writeNumber(bytes, at, random(256), 1),
  (bytes, at, random) => writeNumber(bytes, at, bytes[at] + random(9) - 4, 1),
  (bytes, at, random) => writeNumber(bytes, at & ~1, pick(random, EDGES), 2),
  (bytes, at, random) => writeNumber(bytes, at & ~3, pick(random, EDGES), 4),
  (bytes, at, random) => writeNumber(bytes, at & ~3, random(bytes.length), 4),
  (bytes, at, random) =>
    bytes.fill(pick(random, [0, 0x1d, 0x30, 0x51, 0xff]), at, Math.min(bytes.length, at + random(96))),
  (bytes, at, random) => {
    const from = random(bytes.length);
    bytes.copyWithin(at, from, from + random(48));
  },
];

const RESIZING = [
  (bytes, at) => bytes.subarray(0, at + 1),
  (bytes, at, random) => Buffer.concat([bytes.subarray(0, at + 1), bytes.subarray(at + 1 + random(16))]),
  (bytes, at, random) =>
    Buffer.concat([bytes.subarray(0, at), Buffer.alloc(1 + random(16), random(256)), bytes.subarray(at)]),
];

/** Most changes fall in one of the `hot` ranges, where the parser under test reads. */
export function mutate(original, hot, random) {
  let bytes = Buffer.from(original);
  for (let count = 1 + random(3) * random(3); count > 0; count--) {
    const [start, end] = random(5) > 0 && hot.length > 0 ? pick(random, hot) : [0, bytes.length];
    const at = Math.min(bytes.length - 1, Math.max(0, start + random(end - start)));
    if (random(16) === 0) bytes = pick(random, RESIZING)(bytes, at, random);
    else pick(random, IN_PLACE)(bytes, at, random);
  }
  return bytes;
}

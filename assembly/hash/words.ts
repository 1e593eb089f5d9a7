/**
 * Rotates with shifts. V8's baseline compiler turns WASM's rotate instructions into calls, which makes
 * the first megabytes many times slower; its optimising compiler finds a 32-bit rotation again by itself.
 */
export function rotateLeft(word: u32, bits: u32): u32 {
  return (word << bits) | (word >> (32 - bits));
}

export function rotateLanesLeft(words: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(words, bits), i32x4.shr_u(words, 32 - bits));
}

export function loadBigEndianLanes<Word>(at: usize): v128 {
  const order =
    sizeof<Word>() === 4
      ? v128(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12)
      : v128(7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8);
  return v128.swizzle(v128.load(at), order);
}

export function choose<Word>(x: Word, y: Word, z: Word): Word {
  return z ^ (x & (y ^ z));
}

/** `x` is the newest word of a round, so it comes in last. */
export function majority<Word>(x: Word, y: Word, z: Word): Word {
  return (y & z) ^ (x & (y ^ z));
}

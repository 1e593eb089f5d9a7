// Modular powers. Bases and results are in Montgomery form.
import { unrolled } from "../unrolled";
import { Montgomery } from "./montgomery";
import { Natural } from "./natural";

const WINDOW_BITS = 5;
const TABLE_SIZE = 1 << WINDOW_BITS;

/** The exponent is public and not zero. The base may be secret. */
export function publicPower(ring: Montgomery, base: Natural, exponent: u32): Natural {
  const power = base.copy();
  for (let bit = 30 - <i32>clz(exponent); bit >= 0; bit--) {
    ring.multiply(power, power, power);
    if ((exponent >> bit) & 1) ring.multiply(power, power, base);
  }
  return power;
}

/** Does the same squarings, multiplications and memory reads for every exponent of one length. */
export function secretPower(ring: Montgomery, base: Natural, exponent: Natural): Natural {
  const table = smallPowers(ring, base);
  const factor = Natural.zero(base.length);
  const power = ring.one();
  for (let bit = exponent.length * 32 - 1; bit >= 0; ) {
    // The first window is the short one, so that the last ends at bit 0.
    let window: u32 = 0;
    for (let left = (bit % WINDOW_BITS) + 1; left > 0; left--) {
      ring.multiply(power, power, power);
      window = (window << 1) | exponent.bit(bit--);
    }
    lookUp(factor, table, window);
    ring.multiply(power, power, factor);
  }
  return power;
}

/** base^0 to base^31, interleaved: the first limb of each, then the second of each, and so on. */
function smallPowers(ring: Montgomery, base: Natural): Natural {
  const table = Natural.zero(base.length * TABLE_SIZE);
  const power = ring.one();
  for (let entry = 0; entry < TABLE_SIZE; entry++) {
    for (let i = 0; i < base.length; i++) table.setLimb(i * TABLE_SIZE + entry, power.limb(i));
    ring.multiply(power, power, base);
  }
  return table;
}

/** Reads every entry, so that the cache does not show which one was wanted. */
function lookUp(result: Natural, table: Natural, wanted: u32): void {
  for (let i = 0; i < result.length; i++) {
    const row = table.at(i * TABLE_SIZE);
    let found = i32x4.splat(0);
    for (let four = 0; four < unrolled(8); four++) {
      const isWanted = i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(wanted - four * 4));
      found = v128.or(found, v128.and(v128.load(row, four * 16), isWanted));
    }
    found = v128.or(found, v128.shuffle<u32>(found, found, 2, 3, 0, 1));
    result.setLimb(i, i32x4.extract_lane(found, 0) | i32x4.extract_lane(found, 1));
  }
}

// Modular powers. Bases and results are in Montgomery form.
import { isZero } from "./arithmetic";
import { Montgomery } from "./montgomery";
import { Natural } from "./natural";

const WINDOW_BITS = 4;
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
  const power = ring.one.copy();
  for (let bit = exponent.length * 32 - WINDOW_BITS; bit >= 0; bit -= WINDOW_BITS) {
    for (let i = 0; i < WINDOW_BITS; i++) ring.multiply(power, power, power);
    lookUp(factor, table, <u32>(exponent.limb(bit >> 5) >> (bit & 31)) & (TABLE_SIZE - 1));
    ring.multiply(power, power, factor);
  }
  return power;
}

/** base^0 to base^15, interleaved: the first limb of each, then the second of each, and so on. */
function smallPowers(ring: Montgomery, base: Natural): Natural {
  const table = Natural.zero(base.length * TABLE_SIZE);
  const power = ring.one.copy();
  for (let entry = 0; entry < TABLE_SIZE; entry++) {
    for (let i = 0; i < base.length; i++) table.setLimb(i * TABLE_SIZE + entry, power.limb(i));
    ring.multiply(power, power, base);
  }
  return table;
}

/** Reads every entry, so that the cache does not show which one was wanted. */
function lookUp(result: Natural, table: Natural, wanted: u32): void {
  for (let i = 0; i < result.length; i++) {
    let limb: u64 = 0;
    for (let entry = 0; entry < TABLE_SIZE; entry++) {
      limb |= table.limb(i * TABLE_SIZE + entry) & isZero(entry ^ wanted);
    }
    result.setLimb(i, limb);
  }
}

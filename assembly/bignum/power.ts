// Modular powers. Bases and results are in Montgomery form.
import { unrolled } from "../unrolled";
import { Montgomery } from "./montgomery";
import { Natural } from "./natural";
import { bitsAt, DIGIT_SIZE, Twin } from "./twin";
import { TwinMontgomery } from "./twin-montgomery";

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

/** One exponent for each lane. It does the same squarings, multiplications and memory reads for all of one length. */
export function secretPower(ring: TwinMontgomery, base: Twin, first: Natural, second: Natural): Twin {
  const table = smallPowers(ring, base);
  const factor = Twin.zero(ring.length);
  const power = Twin.zero(ring.length);
  const topBit = max(first.length, second.length) * 32 - 1;
  let bit = topBit - (topBit % WINDOW_BITS);
  lookUp(power, table, ring.length, bitsAt(first, bit, WINDOW_BITS), bitsAt(second, bit, WINDOW_BITS));
  for (bit -= WINDOW_BITS; bit >= 0; bit -= WINDOW_BITS) {
    for (let i = 0; i < WINDOW_BITS; i++) ring.square(power);
    lookUp(factor, table, ring.length, bitsAt(first, bit, WINDOW_BITS), bitsAt(second, bit, WINDOW_BITS));
    ring.multiply(power, power, factor);
  }
  return power;
}

/** base^0 to base^31, one after another. */
function smallPowers(ring: TwinMontgomery, base: Twin): Twin {
  const length = ring.length;
  const table = Twin.zero(length * TABLE_SIZE);
  memory.copy(table.at(0), ring.one.at(0), length * DIGIT_SIZE);
  for (let entry = 1; entry < TABLE_SIZE; entry++) {
    ring.multiply(changetype<Twin>(table.at(entry * length)), changetype<Twin>(table.at((entry - 1) * length)), base);
  }
  return table;
}

/** Reads every entry, so that the cache does not show which were wanted. */
function lookUp(result: Twin, table: Twin, length: i32, first: u32, second: u32): void {
  const wanted = i32x4(first, second, first, second);
  const one = i32x4.splat(1);
  for (let i = 0; i < length; i += 4) {
    let low = i32x4.splat(0);
    let high = low;
    let index = low;
    for (let at = table.at(i), end = at + TABLE_SIZE * length * DIGIT_SIZE; at < end; ) {
      for (let k = 0; k < unrolled(4); k++) {
        const isWanted = i32x4.eq(index, wanted);
        low = v128.or(low, v128.and(v128.load(at), isWanted));
        high = v128.or(high, v128.and(v128.load(at, 16), isWanted));
        index = i32x4.add(index, one);
        at += length * DIGIT_SIZE;
      }
    }
    v128.store(result.at(i), low);
    v128.store(result.at(i), high, 16);
  }
}

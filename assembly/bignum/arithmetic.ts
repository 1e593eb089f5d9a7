import { Natural } from "./natural";

function isZero(word: u32): u32 {
  return <u32>((<u64>word - 1) >> 32);
}

/** The lengths may differ. */
export function equal(a: Natural, b: Natural): u32 {
  let difference: u64 = 0;
  for (let i = 0; i < max(a.length, b.length); i++) {
    difference |= (i < a.length ? a.limb(i) : 0) ^ (i < b.length ? b.limb(i) : 0);
  }
  return isZero(<u32>difference);
}

export function lessThan(a: Natural, b: Natural): u32 {
  let borrow: u64 = 0;
  for (let i = 0, length = a.length; i < length; i++) borrow = (a.limb(i) - b.limb(i) - borrow) >> 63;
  return 0 - <u32>borrow;
}

/** a += b if `condition` holds. Returns the carry, 0 or 1. */
export function addIf(condition: u32, a: Natural, b: Natural): u32 {
  let sum: u64 = 0;
  for (let i = 0, length = a.length; i < length; i++) {
    sum = a.limb(i) + (b.limb(i) & condition) + (sum >> 32);
    a.setLimb(i, sum);
  }
  return <u32>(sum >> 32);
}

/** difference = a - b if `condition` holds, else a. Returns whether it borrowed. */
export function subtractIf(condition: u32, difference: Natural, a: Natural, b: Natural): u32 {
  let limb: u64 = 0;
  for (let i = 0, length = a.length; i < length; i++) {
    limb = a.limb(i) - (b.limb(i) & condition) - (limb >> 63);
    difference.setLimb(i, limb);
  }
  return <u32>(limb >> 32);
}

/** a * b + addend. The lengths may differ, but the addend is no longer than `b`. */
export function multiplyAdd(a: Natural, b: Natural, addend: Natural): Natural {
  const result = addend.resized(a.length + b.length);
  for (let i = 0; i < a.length; i++) {
    let sum: u64 = 0;
    for (let j = 0; j < b.length; j++) {
      sum = a.limb(i) * b.limb(j) + result.limb(i + j) + (sum >> 32);
      result.setLimb(i + j, sum);
    }
    result.setLimb(i + b.length, sum >> 32);
  }
  return result;
}

/** result = x mod m, for a number below 2m that is given as `x` and the bit above its last limb. */
export function reduceOnce(result: Natural, x: Natural, overflow: u32, m: Natural): void {
  subtractIf((0 - overflow) | ~lessThan(x, m), result, x, m);
}

/** x = (2x + bit) mod m, for x below m. */
export function shiftIn(x: Natural, bit: u32, m: Natural): void {
  let carry: u64 = bit;
  for (let i = 0, length = x.length; i < length; i++) {
    const doubled = (x.limb(i) << 1) | carry;
    x.setLimb(i, doubled);
    carry = doubled >> 32;
  }
  reduceOnce(x, x, <u32>carry, m);
}

/** x mod m, for any lengths. The top limb of m is not zero. */
export function remainder(x: Natural, m: Natural): Natural {
  // Fewer limbs than m has are below m already, so they go in whole. The rest go in bit by bit.
  const whole = min(x.length, m.length - 1);
  const rest = x.length - whole;
  const result = Natural.zero(m.length);
  for (let i = 0; i < whole; i++) result.setLimb(i, x.limb(rest + i));
  for (let i = rest * 32 - 1; i >= 0; i--) shiftIn(result, x.bit(i), m);
  return result;
}

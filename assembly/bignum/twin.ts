// Two numbers side by side in SIMD lanes, one modulo each prime. The contract of natural.ts holds, but for the limbs:
// here a digit has fewer than 32 bits, so that a 64-bit lane can sum a whole column of products before it must carry.
import { Natural } from "./natural";
import { allocate } from "./workspace";

/** A digit of each number, as two u32s. */
export const DIGIT_SIZE: i32 = 8;

/** A reference is the address of the first digits. Their count and width are the ring's to know. */
@unmanaged
export class Twin {
  static zero(length: i32): Twin {
    return changetype<Twin>(allocate(length * DIGIT_SIZE));
  }

  static of(first: Natural, second: Natural, length: i32, digitBits: i32): Twin {
    const twin = Twin.zero(length);
    for (let i = 0; i < length; i++) {
      store<u32>(twin.at(i), bitsAt(first, i * digitBits, digitBits));
      store<u32>(twin.at(i), bitsAt(second, i * digitBits, digitBits), 4);
    }
    return twin;
  }

  @inline at(index: i32): usize {
    return changetype<usize>(this) + index * DIGIT_SIZE;
  }

  /** In the two low 32-bit lanes. */
  @inline digits(index: i32): v128 {
    return v128.load64_zero(this.at(index));
  }

  @inline setDigits(index: i32, digits: v128): void {
    v128.store64_lane(this.at(index), digits, 0);
  }

  /** One of the two numbers, which must fit in so many limbs. */
  natural(lane: i32, limbs: i32, length: i32, digitBits: i32): Natural {
    const number = Natural.zero((length * digitBits) / 32 + 2);
    for (let i = 0; i < length; i++) {
      const limb = (i * digitBits) >> 5;
      const shifted = (<u64>load<u32>(this.at(i) + lane * 4)) << ((i * digitBits) & 31);
      number.setLimb(limb, number.limb(limb) | shifted);
      number.setLimb(limb + 1, shifted >> 32);
    }
    return number.resized(limbs);
  }
}

/** Zeros past the number's end. */
export function bitsAt(number: Natural, start: i32, count: i32): u32 {
  const limb = start >> 5;
  const low = limb < number.length ? number.limb(limb) : 0;
  const high = limb + 1 < number.length ? number.limb(limb + 1) : 0;
  return <u32>((low | (high << 32)) >> (start & 31)) & ((1 << count) - 1);
}

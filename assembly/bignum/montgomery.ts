import { unrolled } from "../unrolled";
import { addIf, reduceOnce, shiftIn } from "./arithmetic";
import { Natural, TRUE } from "./natural";
import { allocate } from "./workspace";

/** Arithmetic modulo an odd m above 1. With R = 2^(32 * length), x in Montgomery form is xR mod m. */
@unmanaged
export class Montgomery {
  modulus!: Natural;
  rSquared!: Natural;
  private sum!: Natural;
  /** -1/m mod 2^32. */
  inverse!: u32;

  static of(modulus: Natural, rSquared: Natural | null = null): Montgomery {
    const ring = changetype<Montgomery>(allocate(offsetof<Montgomery>()));
    ring.modulus = modulus.trimmed();
    ring.sum = Natural.zero(ring.modulus.length + 1);
    ring.inverse = negatedInverse(<u32>modulus.limb(0));
    ring.rSquared = rSquared ? rSquared : ring.powerOfTwo(ring.modulus.length * 32);
    return ring;
  }

  /** result = ab/R mod m, for `a` or `b` below m. */
  multiply(result: Natural, a: Natural, b: Natural): void {
    // Limb j of the running sum is at index j + 1. Index 0 takes the limb that each pass shifts out.
    const sum = this.sum;
    const m = this.modulus;
    const length = m.length;
    let overflow: u64 = 0;
    for (let i = 0; i < length; i++) {
      // Adds digit * b, and the multiple of m that clears the low limb.
      // Each product keeps its own carry, since two would not fit in 64 bits.
      const digit = a.limb(i);
      const factor = <u64>(<u32>(sum.limb(1) + digit * b.limb(0)) * this.inverse);
      let withB: u64 = 0;
      let withM: u64 = 0;
      let j = 0;
      // Eight limbs a turn share their address arithmetic, which V8 would otherwise do for each.
      for (; j + 8 <= length; j += 8) {
        for (let k = 0; k < unrolled(8); k++) {
          withB = <u64>load<u32>(sum.at(j), 4 * k + 4) + digit * <u64>load<u32>(b.at(j), 4 * k) + (withB >> 32);
          withM = <u64>(<u32>withB) + factor * <u64>load<u32>(m.at(j), 4 * k) + (withM >> 32);
          store<u32>(sum.at(j), <u32>withM, 4 * k);
        }
      }
      for (; j < length; j++) {
        withB = sum.limb(j + 1) + digit * b.limb(j) + (withB >> 32);
        withM = <u64>(<u32>withB) + factor * m.limb(j) + (withM >> 32);
        sum.setLimb(j, withM);
      }
      const top = overflow + (withB >> 32) + (withM >> 32);
      sum.setLimb(length, top);
      overflow = top >> 32;
    }
    this.takeSum(result, <u32>overflow);
  }

  times(a: Natural, b: Natural): Natural {
    const result = Natural.zero(this.modulus.length);
    this.multiply(result, a, b);
    return result;
  }

  /** Into Montgomery form, for x of any length: by Horner's rule, with R as the base. */
  enter(x: Natural): Natural {
    const m = this.modulus;
    const result = Natural.zero(m.length);
    for (let start = x.length - 1 - ((x.length - 1) % m.length); start >= 0; start -= m.length) {
      if (start + m.length < x.length) this.multiply(result, result, this.rSquared);
      const carry = addIf(TRUE, result, this.times(x.part(start, m.length), this.rSquared));
      reduceOnce(result, result, carry, m);
    }
    return result;
  }

  /** 2^bits mod m, for a public number of bits that is at least R's. */
  largerR(bits: i32): Natural {
    const power = this.leave(this.rSquared);
    for (let bit = this.modulus.length * 32; bit < bits; bit++) shiftIn(power, 0, this.modulus);
    return power;
  }

  leave(x: Natural): Natural {
    return this.times(x, Natural.small(1, this.modulus.length));
  }

  /** result = sum mod m, for a sum below 2m. It leaves the sum as zero, for the next product. */
  private takeSum(result: Natural, overflow: u32): void {
    const sum = this.sum;
    const m = this.modulus;
    const length = m.length;
    let difference: u64 = 0;
    for (let j = 0; j < length; j++) {
      difference = sum.limb(j + 1) - m.limb(j) - (difference >> 63);
      result.setLimb(j, difference);
    }
    const wasBelow = <u32>(difference >> 32) & (overflow - 1);
    for (let j = 0; j < length; j++) {
      result.setLimb(j, result.limb(j) ^ ((result.limb(j) ^ sum.limb(j + 1)) & wasBelow));
      sum.setLimb(j + 1, 0);
    }
  }

  /** 2^exponent in Montgomery form, for a public exponent. */
  private powerOfTwo(exponent: i32): Natural {
    const power = rModulo(this.modulus);
    for (let bit = 31 - clz(exponent); bit >= 0; bit--) {
      this.multiply(power, power, power);
      if ((exponent >> bit) & 1) shiftIn(power, 0, this.modulus);
    }
    return power;
  }
}

function rModulo(m: Natural): Natural {
  const r = Natural.zero(m.length);
  r.setLimb(m.length - 1, 1);
  for (let i = 0; i < 32; i++) shiftIn(r, 0, m);
  return r;
}

/** An odd number is its own inverse to three bits, and each Newton step doubles the bits that are right. */
function negatedInverse(odd: u32): u32 {
  let inverse = odd;
  for (let step = 0; step < 4; step++) inverse *= 2 - odd * inverse;
  return 0 - inverse;
}

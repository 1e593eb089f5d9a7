import { reduceOnce, shiftIn } from "./arithmetic";
import { Natural } from "./natural";
import { allocate } from "./workspace";

/** Arithmetic modulo an odd m above 1. With R = 2^(32 * length), x in Montgomery form is xR mod m. */
@unmanaged
export class Montgomery {
  modulus!: Natural;
  /** 1 in Montgomery form. */
  one!: Natural;
  private rSquared!: Natural;
  private product!: Natural;
  /** -1/m mod 2^32. */
  private inverse!: u32;

  static of(modulus: Natural): Montgomery {
    const ring = changetype<Montgomery>(allocate(offsetof<Montgomery>()));
    ring.modulus = modulus.trimmed();
    ring.product = Natural.zero(ring.modulus.length);
    ring.inverse = negatedInverse(<u32>modulus.limb(0));
    ring.one = rModulo(ring.modulus);
    ring.rSquared = ring.powerOfTwo(ring.modulus.length * 32);
    return ring;
  }

  /** result = ab/R mod m, for `a` or `b` below m. */
  multiply(result: Natural, a: Natural, b: Natural): void {
    const m = this.modulus;
    const length = m.length;
    const sum = this.product;
    memory.fill(changetype<usize>(sum), 0, length * 4);

    let overflow: u64 = 0;
    for (let i = 0; i < length; i++) {
      // Adds digit * b, and the multiple of m that clears the low limb, which is then shifted out.
      // Each product keeps its own carry, since two would not fit in 64 bits.
      const digit = a.limb(i);
      let withB = sum.limb(0) + digit * b.limb(0);
      const factor = <u64>(<u32>withB * this.inverse);
      let withM = <u64>(<u32>withB) + factor * m.limb(0);
      for (let j = 1; j < length; j++) {
        withB = sum.limb(j) + digit * b.limb(j) + (withB >> 32);
        withM = <u64>(<u32>withB) + factor * m.limb(j) + (withM >> 32);
        sum.setLimb(j - 1, withM);
      }
      const top = overflow + (withB >> 32) + (withM >> 32);
      sum.setLimb(length - 1, top);
      overflow = top >> 32;
    }
    reduceOnce(result, sum, <u32>overflow, m);
  }

  times(a: Natural, b: Natural): Natural {
    const result = Natural.zero(this.modulus.length);
    this.multiply(result, a, b);
    return result;
  }

  /** Into Montgomery form, for x below R. */
  enter(x: Natural): Natural {
    return this.times(x.resized(this.modulus.length), this.rSquared);
  }

  leave(x: Natural): Natural {
    return this.times(x, Natural.small(1, this.modulus.length));
  }

  /** 2^exponent in Montgomery form, for a public exponent. */
  private powerOfTwo(exponent: i32): Natural {
    const power = this.one.copy();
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

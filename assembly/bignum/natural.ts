// The contract of all big-number code:
//
// - A number is an array of 32-bit limbs, least significant first, so its memory is its little-endian bytes.
// - Lengths in limbs are public, and they alone steer loops and addresses. Values are secret unless a
//   comment says otherwise: no branch and no index depends on one.
// - A secret condition is a mask: all ones for true, zero for false.
// - Operands have equal lengths and may be the same number, unless a comment says otherwise.
import { allocate } from "./workspace";

export const TRUE: u32 = 0xffffffff;

/** A reference is the address of the first limb. The length is stored just before it. */
@unmanaged
export class Natural {
  static zero(length: i32): Natural {
    const address = allocate(4 + length * 4);
    store<i32>(address, length);
    return changetype<Natural>(address + 4);
  }

  static small(value: u32, length: i32): Natural {
    const number = Natural.zero(length);
    number.setLimb(0, value);
    return number;
  }

  /** An empty number in zeroed memory of its own, which no wipe reaches. */
  @inline static lasting(address: usize): Natural {
    return changetype<Natural>(address + 4);
  }

  @inline get length(): i32 {
    return load<i32>(changetype<usize>(this) - 4);
  }

  /** The address of a limb. */
  @inline at(index: i32): usize {
    return changetype<usize>(this) + index * 4;
  }

  @inline limb(index: i32): u64 {
    return <u64>load<u32>(this.at(index));
  }

  /** Stores the low 32 bits. */
  @inline setLimb(index: i32, value: u64): void {
    store<u32>(this.at(index), <u32>value);
  }

  @inline bit(index: i32): u32 {
    return <u32>(this.limb(index >> 5) >> (index & 31)) & 1;
  }

  /** A copy of `length` limbs from `start`, with zeros for those that it lacks. */
  part(start: i32, length: i32): Natural {
    const copy = Natural.zero(length);
    memory.copy(copy.at(0), this.at(start), min(length, this.length - start) * 4);
    return copy;
  }

  resized(length: i32): Natural {
    return this.part(0, length);
  }

  /** For a lasting number, which takes the other's length too. */
  assign(other: Natural): void {
    memory.copy(this.at(-1), other.at(-1), 4 + other.length * 4);
  }

  copy(): Natural {
    return this.resized(this.length);
  }

  /** A copy without leading zero limbs. It gives away the number's size in limbs. */
  trimmed(): Natural {
    let length = this.length;
    while (length > 1 && this.limb(length - 1) === 0) length--;
    return this.resized(length);
  }

  /** The number minus one, if it is odd. */
  withoutLowBit(): Natural {
    const copy = this.copy();
    copy.setLimb(0, this.limb(0) & ~1);
    return copy;
  }
}

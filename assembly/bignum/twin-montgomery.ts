import { unrolled } from "../unrolled";
import { reduceOnce } from "./arithmetic";
import { Montgomery } from "./montgomery";
import { Natural } from "./natural";
import { DIGIT_SIZE, Twin } from "./twin";
import { allocate } from "./workspace";

/** Products are made four rows at a time, so every length is a multiple of this. */
const ROWS: i32 = 4;
/** The sums of a column, as two u64s. */
const COLUMN_SIZE: i32 = 16;

/**
 * Montgomery arithmetic modulo two odd numbers at once, with R = 2^(digitBits * length). R is above four times either
 * modulus, so results stay below twice it, and no product ends in a subtraction.
 */
@unmanaged
export class TwinMontgomery {
  length!: i32;
  one!: Twin;
  private digitBits!: i32;
  private first!: Montgomery;
  private second!: Montgomery;
  /** R modulo each. */
  private firstR!: Natural;
  private secondR!: Natural;
  private modulus!: Twin;
  /** -1/m mod 2^32. */
  private inverse!: Twin;
  private factors!: Twin;
  /** The product's columns. They are zero between products. */
  private columns!: usize;

  static of(first: Montgomery, second: Montgomery): TwinMontgomery {
    const ring = changetype<TwinMontgomery>(allocate(offsetof<TwinMontgomery>()));
    const bits = max(first.modulus.length, second.modulus.length) * 32 + 2;
    // A column holds `length` products and a carry.
    let digitBits = 29;
    while (lengthFor(bits, digitBits) >= 1 << (64 - 2 * digitBits)) digitBits--;
    const length = lengthFor(bits, digitBits);
    ring.length = length;
    ring.digitBits = digitBits;
    ring.first = first;
    ring.second = second;
    ring.firstR = first.leave(first.powerOfTwo(length * digitBits));
    ring.secondR = second.leave(second.powerOfTwo(length * digitBits));
    ring.one = Twin.of(ring.firstR, ring.secondR, length, digitBits);
    ring.modulus = Twin.of(first.modulus, second.modulus, length, digitBits);
    ring.inverse = Twin.of(Natural.small(first.inverse, 1), Natural.small(second.inverse, 1), 1, digitBits);
    ring.factors = Twin.zero(ROWS);
    ring.columns = allocate(2 * length * COLUMN_SIZE);
    return ring;
  }

  /** Into Montgomery form modulo each, for x of any length. */
  enter(x: Natural): Twin {
    const first = this.first.times(this.first.enter(x), this.firstR);
    const second = this.second.times(this.second.enter(x), this.secondR);
    return Twin.of(first, second, this.length, this.digitBits);
  }

  /** One of the two numbers, out of Montgomery form and below its modulus. */
  leave(x: Twin, lane: i32): Natural {
    const plain = Twin.of(Natural.small(1, 1), Natural.small(1, 1), this.length, this.digitBits);
    this.multiply(plain, plain, x);
    const m = (lane === 0 ? this.first : this.second).modulus;
    const result = plain.natural(lane, m.length, this.length, this.digitBits);
    reduceOnce(result, result, 0, m);
    return result;
  }

  /** result = ab/R. */
  multiply(result: Twin, a: Twin, b: Twin): void {
    for (let i = 0; i < this.length; i += ROWS) addRows(this.column(i), a.at(i), 0, b.at(0), this.length);
    this.reduce(result);
  }

  /** x = xx/R. A product of two different blocks of digits occurs twice, and is made once, doubled. */
  square(x: Twin): void {
    for (let i = 0; i < this.length; i += ROWS) {
      addRows(this.column(2 * i), x.at(i), 0, x.at(i), ROWS);
      if (i + ROWS < this.length)
        addRows(this.column(2 * i + ROWS), x.at(i), 1, x.at(i + ROWS), this.length - i - ROWS);
    }
    this.reduce(x);
  }

  @inline private column(index: i32): usize {
    return this.columns + index * COLUMN_SIZE;
  }

  /** Adds the multiple of the modulus that clears the low half of the columns, and takes the high half. */
  private reduce(result: Twin): void {
    const length = this.length;
    const bits = this.digitBits;
    const mask = i64x2.splat((1 << bits) - 1);
    const m = this.modulus;
    const factors = this.factors;
    const inverse = this.inverse.digits(0);

    // Each column hands its high bits on, to make room for as many products again.
    let carry = i64x2.splat(0);
    for (let at = this.column(0), end = this.column(2 * length); at < end; at += ROWS * COLUMN_SIZE) {
      for (let k = 0; k < unrolled(4); k++) {
        const sum = v128.load(at, k * COLUMN_SIZE);
        v128.store(at, i64x2.add(v128.and(sum, mask), carry), k * COLUMN_SIZE);
        carry = i64x2.shr_u(sum, bits);
      }
    }

    for (let i = 0; i < length; i += ROWS) {
      // Each factor clears one column, which holds the products of the factors before it too.
      for (let k = 0; k < unrolled(4); k++) {
        let sum = v128.load(this.column(i + k));
        for (let row = 0; row < unrolled(3); row++) {
          if (row < k) sum = i64x2.add(sum, times(factors.digits(row), m.digits(k - row)));
        }
        sum = i64x2.add(sum, carry);
        const factor = narrowed(v128.and(times(narrowed(sum), inverse), mask));
        factors.setDigits(k, factor);
        carry = i64x2.shr_u(i64x2.add(sum, times(factor, m.digits(0))), bits);
      }
      addRows(this.column(i), factors.at(0), 0, m.at(0), length);
    }

    for (let i = 0; i < length; i++) {
      const sum = i64x2.add(v128.load(this.column(length + i)), carry);
      result.setDigits(i, narrowed(v128.and(sum, mask)));
      carry = i64x2.shr_u(sum, bits);
      v128.store(this.column(i), i64x2.splat(0));
      v128.store(this.column(length + i), i64x2.splat(0));
    }
  }
}

function lengthFor(bits: i32, digitBits: i32): i32 {
  return ((bits + ROWS * digitBits - 1) / (ROWS * digitBits)) * ROWS;
}

/** Adds four digits, shifted left, times `count` digits of b to the columns. Nearly all of a signature's time is here. */
function addRows(columns: usize, digits: usize, shift: i32, b: usize, count: i32): void {
  const d0 = i32x4.shl(v128.load64_zero(digits), shift);
  const d1 = i32x4.shl(v128.load64_zero(digits, DIGIT_SIZE), shift);
  const d2 = i32x4.shl(v128.load64_zero(digits, 2 * DIGIT_SIZE), shift);
  const d3 = i32x4.shl(v128.load64_zero(digits, 3 * DIGIT_SIZE), shift);
  // The next three columns, as far as they are known.
  let next1 = v128.load(columns);
  let next2 = v128.load(columns, COLUMN_SIZE);
  let next3 = v128.load(columns, 2 * COLUMN_SIZE);
  const end = b + count * DIGIT_SIZE;
  do {
    for (let k = 0; k < unrolled(4); k++) {
      const digit = v128.load64_zero(b, k * DIGIT_SIZE);
      v128.store(columns, i64x2.add(next1, times(d0, digit)), k * COLUMN_SIZE);
      next1 = i64x2.add(next2, times(d1, digit));
      next2 = i64x2.add(next3, times(d2, digit));
      next3 = i64x2.add(v128.load(columns, (k + 3) * COLUMN_SIZE), times(d3, digit));
    }
    b += ROWS * DIGIT_SIZE;
    columns += ROWS * COLUMN_SIZE;
  } while (b < end);
  v128.store(columns, next1);
  v128.store(columns, next2, COLUMN_SIZE);
  v128.store(columns, next3, 2 * COLUMN_SIZE);
}

/** Digits in, 64-bit lanes out. */
function times(a: v128, b: v128): v128 {
  return i64x2.extmul_low_i32x4_u(a, b);
}

/** The low halves of two 64-bit lanes, as digits. */
function narrowed(lanes: v128): v128 {
  return v128.shuffle<u32>(lanes, lanes, 0, 2, 0, 2);
}

import { unrolled } from "../unrolled";
import { reduceOnce } from "./arithmetic";
import { Montgomery } from "./montgomery";
import { Natural } from "./natural";
import { DIGIT_SIZE, Twin } from "./twin";
import { allocate } from "./workspace";

/** Products are made four rows at a time, so every length is a multiple of this. */
const ROWS: i32 = 4;
/** `reduce` takes each row in three parts. */
const MIN_BLOCKS: i32 = 3;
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
  /** Scratch: the multiples of the modulus while reducing, and doubled digits while squaring. */
  private factors!: Twin;
  /** The product's columns. They are zero between products. */
  private columns!: usize;

  static of(first: Montgomery, second: Montgomery): TwinMontgomery {
    const ring = changetype<TwinMontgomery>(allocate(offsetof<TwinMontgomery>()));
    const bits = max(first.modulus.length, second.modulus.length) * 32 + 2;
    // A column holds `length` products and a carry.
    let digitBits = 29;
    while (lengthFor(bits, digitBits) >= productsPerColumn(digitBits)) digitBits--;
    const length = lengthFor(bits, digitBits);
    ring.length = length;
    ring.digitBits = digitBits;
    ring.first = first;
    ring.second = second;
    ring.firstR = first.largerR(length * digitBits);
    ring.secondR = second.largerR(length * digitBits);
    ring.one = Twin.of(ring.firstR, ring.secondR, length, digitBits);
    ring.modulus = Twin.of(first.modulus, second.modulus, length, digitBits);
    ring.inverse = Twin.of(Natural.small(first.inverse, 1), Natural.small(second.inverse, 1), 1, digitBits);
    ring.factors = Twin.zero(length);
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
    for (let i = 0; i < this.length; i += ROWS) addRows(this.column(i), a.at(i), b.at(0), this.length);
    this.reduce(result);
  }

  /** x = xx/R. A product of two different digits occurs twice, and is made once, with one of them doubled. */
  square(x: Twin): void {
    const length = this.length;
    const doubled = this.factors;
    for (let i = 0; i < length; i += ROWS) {
      squareBlock(this.column(2 * i), x.at(i), doubled.at(0));
      if (i + ROWS < length) addRows(this.column(2 * i + ROWS), doubled.at(0), x.at(i + ROWS), length - i - ROWS);
    }
    this.reduce(x);
  }

  @inline private column(index: i32): usize {
    return this.columns + index * COLUMN_SIZE;
  }

  /** Adds the multiple of the modulus that clears the low half of the columns, and takes the high half. */
  private reduce(result: Twin): void {
    const length = this.length;
    const m = this.modulus;
    this.makeRoom();
    // Each factor waits for the one before. So the next four are begun as soon as their columns are complete, and the
    // processor does the rest of these rows meanwhile.
    let carry = this.findFactors(0, i64x2.splat(0));
    for (let i = 0; i < length; i += ROWS) {
      addRows(this.column(i + ROWS), this.factors.at(i), m.at(ROWS), ROWS);
      if (i + ROWS < length) carry = this.findFactors(i + ROWS, carry);
      addRows(this.column(i + 2 * ROWS), this.factors.at(i), m.at(2 * ROWS), length - 2 * ROWS);
    }

    const bits = this.digitBits;
    const mask = i64x2.splat((1 << bits) - 1);
    const high = length * COLUMN_SIZE;
    for (let i = 0, low = this.columns; i < length; i += ROWS, low += ROWS * COLUMN_SIZE) {
      for (let k = 0; k < unrolled(4); k++) {
        const sum = i64x2.add(v128.load(low + high, k * COLUMN_SIZE), carry);
        result.setDigits(i + k, narrowed(v128.and(sum, mask)));
        carry = i64x2.shr_u(sum, bits);
        v128.store(low, i64x2.splat(0), k * COLUMN_SIZE);
        v128.store(low + high, i64x2.splat(0), k * COLUMN_SIZE);
      }
    }
  }

  /** Reducing adds as many products again. The middle columns could not hold them, so they hand their high bits on. */
  private makeRoom(): void {
    const bits = this.digitBits;
    const mask = i64x2.splat((1 << bits) - 1);
    const roomy = productsPerColumn(bits) / 2 - 1;
    for (let at = this.column(2 * this.length - 2 - roomy); at >= this.column(roomy); at -= COLUMN_SIZE) {
      const sum = v128.load(at);
      v128.store(at, v128.and(sum, mask));
      addTo(at + COLUMN_SIZE, i64x2.shr_u(sum, bits));
    }
  }

  /** Finds the four factors that clear four columns, adds them times the modulus's first block, and returns the carry. */
  private findFactors(first: i32, carry: v128): v128 {
    const bits = this.digitBits;
    const mask = i32x4.splat((1 << bits) - 1);
    const m = this.modulus;
    const factors = changetype<Twin>(this.factors.at(first));
    const inverse = this.inverse.digits(0);
    const columns = this.column(first);
    // What the factors so far add to the next three columns.
    let next1 = i64x2.splat(0);
    let next2 = next1;
    let next3 = next1;
    for (let k = 0; k < unrolled(4); k++) {
      const sum = i64x2.add(i64x2.add(v128.load(columns, k * COLUMN_SIZE), next1), carry);
      const factor = v128.and(i32x4.mul(narrowed(sum), inverse), mask);
      factors.setDigits(k, factor);
      carry = i64x2.shr_u(i64x2.add(sum, times(factor, m.digits(0))), bits);
      next1 = i64x2.add(next2, times(factor, m.digits(1)));
      next2 = i64x2.add(next3, times(factor, m.digits(2)));
      next3 = times(factor, m.digits(3));
    }
    addTo(columns + ROWS * COLUMN_SIZE, next1);
    addTo(columns + (ROWS + 1) * COLUMN_SIZE, next2);
    addTo(columns + (ROWS + 2) * COLUMN_SIZE, next3);
    return carry;
  }
}

/** How many products of two digits a lane can sum. */
function productsPerColumn(digitBits: i32): i32 {
  return 1 << (64 - 2 * digitBits);
}

function lengthFor(bits: i32, digitBits: i32): i32 {
  return max((bits + ROWS * digitBits - 1) / (ROWS * digitBits), MIN_BLOCKS) * ROWS;
}

/** Adds the square of four digits to the columns, and leaves the digits doubled at `doubled`. */
function squareBlock(columns: usize, digits: usize, doubled: usize): void {
  v128.store(doubled, i32x4.shl(v128.load(digits), 1));
  v128.store(doubled, i32x4.shl(v128.load(digits, 16), 1), 16);
  for (let column = 0; column < unrolled(7); column++) {
    let sum = v128.load(columns, column * COLUMN_SIZE);
    for (let low = 0; low < unrolled(4); low++) {
      const high = column - low;
      if (low <= high && high < ROWS) {
        const factor = v128.load64_zero((low < high ? doubled : digits) + low * DIGIT_SIZE);
        sum = i64x2.add(sum, times(factor, v128.load64_zero(digits + high * DIGIT_SIZE)));
      }
    }
    v128.store(columns, sum, column * COLUMN_SIZE);
  }
}

/** Adds four digits times `count` digits of b to the columns. Half of a signature's time is here. */
function addRows(columns: usize, digits: usize, b: usize, count: i32): void {
  const d0 = v128.load64_zero(digits);
  const d1 = v128.load64_zero(digits, DIGIT_SIZE);
  const d2 = v128.load64_zero(digits, 2 * DIGIT_SIZE);
  const d3 = v128.load64_zero(digits, 3 * DIGIT_SIZE);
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

function addTo(column: usize, sums: v128): void {
  v128.store(column, i64x2.add(v128.load(column), sums));
}

/** Digits in, 64-bit lanes out. */
function times(a: v128, b: v128): v128 {
  return i64x2.extmul_low_i32x4_u(a, b);
}

/** The low halves of two 64-bit lanes, as digits. */
function narrowed(lanes: v128): v128 {
  return v128.shuffle<u32>(lanes, lanes, 0, 2, 0, 2);
}

// SHA-256 (`Word` is u32) and SHA-384 and SHA-512 (u64): FIPS 180-4, 6.2 and 6.4.
import { unrolled } from "../unrolled";
import { ROUND_CONSTANTS } from "./sha2-constants";
import { addToState, pin, SCHEDULE, STATE, stateWord } from "./state";
import { choose, loadBigEndianLanes, majority, rotateLanesLeft, rotateLeft } from "./words";

export function sha2Start<Word>(initialState: usize): void {
  for (let index: usize = 0; index < 8; index++) {
    store<Word>(STATE + index * sizeof<Word>(), load<Word>(initialState + (index + 1) * 8 - sizeof<Word>()));
  }
}

export function sha2Block<Word>(block: usize): void {
  let a = stateWord<Word>(0);
  let b = stateWord<Word>(1);
  let c = stateWord<Word>(2);
  let d = stateWord<Word>(3);
  let e = stateWord<Word>(4);
  let f = stateWord<Word>(5);
  let g = stateWord<Word>(6);
  let h = stateWord<Word>(7);

  const size = <i32>sizeof<Word>();
  for (let offset = 0; offset < 16 * size; offset += 16) {
    v128.store(offset, inline.always(loadBigEndianLanes<Word>(block + offset)), SCHEDULE);
  }

  // For SHA-256, wN holds W[t-N] to W[t-N+3], where t is the next word to be made.
  let w16 = v128.load(SCHEDULE);
  let w12 = v128.load(SCHEDULE + 16);
  let w8 = v128.load(SCHEDULE + 32);
  let w4 = v128.load(SCHEDULE + 48);

  // Eight rounds bring the variables back to their places. Unrolling further is slower.
  const rounds = size === 4 ? 64 : 80;
  for (let first = 0; first < rounds; first += 8) {
    const words = first * size;
    if (size === 4 && first < 48) {
      for (let half = 0; half < unrolled(2); half++) {
        const next = inline.always(nextFourWords(w4, w8, w12, w16));
        v128.store(words, next, SCHEDULE + 64 + half * 16);
        w16 = w12;
        w12 = w8;
        w8 = w4;
        w4 = next;
      }
    }
    for (let t = 0; t < unrolled(8); t++) {
      // The second argument of `load` is folded into the instruction, which a helper's would not be.
      const word = load<Word>(words, SCHEDULE + t * size);
      if (sizeof<Word>() === 8) {
        const plus1 = load<u64>(words, SCHEDULE + (t + 1) * 8);
        const plus9 = load<u64>(words, SCHEDULE + (t + 9) * 8);
        const plus14 = load<u64>(words, SCHEDULE + (t + 14) * 8);
        store<u64>(
          words,
          word + inline.always(sigma0(plus1)) + plus9 + inline.always(sigma1(plus14)),
          SCHEDULE + (t + 16) * 8,
        );
      }

      const constant = load<Word>(first * 8, ROUND_CONSTANTS + (t + 1) * 8 - size);
      const t1 = h + constant + word + choose<Word>(e, f, g) + inline.always(bigSigma1<Word>(e));
      const t2 = majority<Word>(a, b, c) + inline.always(bigSigma0<Word>(a));
      h = g;
      g = f;
      f = e;
      e = d + t1;
      d = c;
      c = b;
      b = a;
      a = t1 + t2;
      pin<Word>(a);
    }
  }

  addToState<Word>(0, a);
  addToState<Word>(1, b);
  addToState<Word>(2, c);
  addToState<Word>(3, d);
  addToState<Word>(4, e);
  addToState<Word>(5, f);
  addToState<Word>(6, g);
  addToState<Word>(7, h);
}

function bigSigma0<Word>(x: Word): Word {
  return rotate<Word>(x, 2, 28) ^ rotate<Word>(x, 13, 34) ^ rotate<Word>(x, 22, 39);
}

function bigSigma1<Word>(x: Word): Word {
  return rotate<Word>(x, 6, 14) ^ rotate<Word>(x, 11, 18) ^ rotate<Word>(x, 25, 41);
}

function sigma0(x: u64): u64 {
  return rotr(x, 1) ^ rotr(x, 8) ^ (x >> 7);
}

function sigma1(x: u64): u64 {
  return rotr(x, 19) ^ rotr(x, 61) ^ (x >> 6);
}

/** SHA-256's schedule. The last two words need the first two, so they take a second step. */
function nextFourWords(w4: v128, w8: v128, w12: v128, w16: v128): v128 {
  const zero = i32x4.splat(0);
  const w15 = v128.shuffle<u32>(w16, w12, 1, 2, 3, 4);
  const w7 = v128.shuffle<u32>(w8, w4, 1, 2, 3, 4);
  const partial = i32x4.add(i32x4.add(w16, w7), inline.always(sigmaLanes(w15, 7, 18, 3)));
  const low = i32x4.add(partial, inline.always(sigmaLanes(v128.shuffle<u32>(w4, zero, 2, 3, 4, 5), 17, 19, 10)));
  return i32x4.add(low, inline.always(sigmaLanes(v128.shuffle<u32>(zero, low, 2, 3, 4, 5), 17, 19, 10)));
}

function sigmaLanes(x: v128, firstRotation: i32, secondRotation: i32, shift: i32): v128 {
  const first = inline.always(rotateLanesLeft(x, 32 - firstRotation));
  return v128.xor(v128.xor(first, inline.always(rotateLanesLeft(x, 32 - secondRotation))), i32x4.shr_u(x, shift));
}

function rotate<Word>(x: Word, right32: i32, right64: i32): Word {
  return sizeof<Word>() === 4 ? <Word>rotateLeft(<u32>x, 32 - right32) : rotr<Word>(x, <Word>right64);
}

// SHA-256 (`Word` is u32) and SHA-384 and SHA-512 (u64): FIPS 180-4, 6.2 and 6.4.
import { unrolled } from "../unrolled";
import { ROUND_CONSTANTS } from "./sha2-constants";
import { addToState, SCHEDULE, STATE, stateWord } from "./state";
import { choose, loadBigEndianLanes, majority, rotateLeft } from "./words";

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

  // Eight rounds bring the variables back to their places. Unrolling further makes V8 spill them.
  const rounds = size === 4 ? 64 : 80;
  for (let first = 0; first < rounds; first += 8) {
    const words = first * size;
    for (let t = 0; t < unrolled(8); t++) {
      // The second argument of `load` is folded into the instruction, which a helper's would not be.
      const word = load<Word>(words, SCHEDULE + t * size);
      const plus1 = load<Word>(words, SCHEDULE + (t + 1) * size);
      const plus9 = load<Word>(words, SCHEDULE + (t + 9) * size);
      const plus14 = load<Word>(words, SCHEDULE + (t + 14) * size);
      const plus16 = word + inline.always(sigma0<Word>(plus1)) + plus9 + inline.always(sigma1<Word>(plus14));
      store<Word>(words, plus16, SCHEDULE + (t + 16) * size);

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

function sigma0<Word>(x: Word): Word {
  return rotate<Word>(x, 7, 1) ^ rotate<Word>(x, 18, 8) ^ (x >>> byWidth<Word>(3, 7));
}

function sigma1<Word>(x: Word): Word {
  return rotate<Word>(x, 17, 19) ^ rotate<Word>(x, 19, 61) ^ (x >>> byWidth<Word>(10, 6));
}

function rotate<Word>(x: Word, right32: i32, right64: i32): Word {
  return sizeof<Word>() === 4 ? <Word>rotateLeft(<u32>x, 32 - right32) : rotr<Word>(x, <Word>right64);
}

function byWidth<Word>(for32: i32, for64: i32): Word {
  return <Word>(sizeof<Word>() === 4 ? for32 : for64);
}

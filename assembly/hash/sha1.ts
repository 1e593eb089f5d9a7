// SHA-1 (FIPS 180-4, 6.1). The message schedule runs in SIMD, four words a step, ahead of the rounds.
import { unrolled } from "../unrolled";
import { addToState, pin, SCHEDULE, STATE, stateWord } from "./state";
import { choose, loadBigEndianLanes, majority, rotateLanesLeft, rotateLeft } from "./words";

const INITIAL_STATE: usize = memory.data<u32>([0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0]);
/** One for every twenty rounds. V8 loads a vector from memory sooner than it builds one from a literal. */
const ROUND_CONSTANTS: usize = memory.data<u32>([0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xca62c1d6]);

export function sha1Start(): void {
  memory.copy(STATE, INITIAL_STATE, 20);
}

export function sha1Block(block: usize): void {
  let a = stateWord<u32>(0);
  let b = stateWord<u32>(1);
  let c = stateWord<u32>(2);
  let d = stateWord<u32>(3);
  let e = stateWord<u32>(4);

  // wN holds W[t-N] to W[t-N+3].
  let w4 = i32x4.splat(0);
  let w8 = w4;
  let w12 = w4;
  let w16 = w4;
  let w20 = w4;
  let w24 = w4;
  let w28 = w4;
  let w32 = w4;

  for (let step = 0; step < unrolled(24); step++) {
    if (step < 20) {
      let words: v128;
      if (step < 4) words = inline.always(loadBigEndianLanes<u32>(block + step * 16));
      else if (step < 8) words = inline.always(earlyWords(w4, w8, w12, w16));
      else words = inline.always(lateWords(w4, w8, w16, w28, w32));
      v128.store(SCHEDULE + step * 16, i32x4.add(words, v128.load32_splat(ROUND_CONSTANTS + (step / 5) * 4)));
      w32 = w28;
      w28 = w24;
      w24 = w20;
      w20 = w16;
      w16 = w12;
      w12 = w8;
      w8 = w4;
      w4 = words;
    }
    if (step >= 4) {
      for (let lane = 0; lane < unrolled(4); lane++) {
        const t = (step - 4) * 4 + lane;
        const next = e + load<u32>(SCHEDULE + t * 4) + inline.always(mix(t, b, c, d)) + rotateLeft(a, 5);
        e = d;
        d = c;
        c = rotateLeft(b, 30);
        b = a;
        a = next;
      }
      pin<u32>(a);
    }
  }

  addToState<u32>(0, a);
  addToState<u32>(1, b);
  addToState<u32>(2, c);
  addToState<u32>(3, d);
  addToState<u32>(4, e);
}

/** W[t+3] needs W[t], which is made in the same step: leave it out, and mend the last lane afterwards. */
function earlyWords(w4: v128, w8: v128, w12: v128, w16: v128): v128 {
  const zero = i32x4.splat(0);
  const w3 = v128.shuffle<u32>(w4, zero, 1, 2, 3, 4);
  const w14 = v128.shuffle<u32>(w16, w12, 2, 3, 4, 5);
  const mixed = v128.xor(v128.xor(w3, w8), v128.xor(w14, w16));
  const missing = v128.shuffle<u32>(zero, mixed, 1, 2, 3, 4);
  return v128.xor(rotateLanesLeft(mixed, 1), rotateLanesLeft(missing, 2));
}

/** From t = 32 the recurrence can be applied to itself, and then no lane needs another. */
function lateWords(w4: v128, w8: v128, w16: v128, w28: v128, w32: v128): v128 {
  const w6 = v128.shuffle<u32>(w8, w4, 2, 3, 4, 5);
  return rotateLanesLeft(v128.xor(v128.xor(w6, w16), v128.xor(w28, w32)), 2);
}

function mix(t: i32, b: u32, c: u32, d: u32): u32 {
  if (t < 20) return choose<u32>(b, c, d);
  if (t >= 40 && t < 60) return majority<u32>(b, c, d);
  return b ^ (c ^ d);
}

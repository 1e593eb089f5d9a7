// SHA-1 of four messages at once, one in each SIMD lane. The host pads the messages and keeps the lanes filled.
// Only the benchmark builds this: on whole sets it does not beat one stream for each thread (docs/performance.md).
import { unrolled } from "../unrolled";
import { INITIAL_STATE, ROUND_CONSTANTS } from "./sha1";
import { pin, SCHEDULE, STATE } from "./state";
import { loadBigEndianLanes, rotateLanesLeft } from "./words";

export const LANE_SIZE: i32 = 32 * 1024;
/** Four input buffers, one after another. */
export const LANES: usize = memory.data(4 * LANE_SIZE, 64);
const LANE_STATES: usize = memory.data(5 * 16, 16);

export function laneStart(lane: i32): void {
  for (let word = 0; word < 5; word++)
    store<u32>(word * 16 + lane * 4, load<u32>(word * 4, INITIAL_STATE), LANE_STATES);
}

/** Hashes `length` bytes, a whole number of blocks, from each lane's buffer. */
export function lanesUpdate(length: i32): void {
  for (let offset = 0; offset < length; offset += 64) lanesBlock(offset);
}

/** Returns the digest's address. */
export function laneDigest(lane: i32): usize {
  for (let word = 0; word < 5; word++)
    store<u32>(word * 4, bswap<u32>(load<u32>(word * 16 + lane * 4, LANE_STATES)), STATE);
  return STATE;
}

function lanesBlock(offset: usize): void {
  let a = v128.load(LANE_STATES);
  let b = v128.load(LANE_STATES + 16);
  let c = v128.load(LANE_STATES + 32);
  let d = v128.load(LANE_STATES + 48);
  let e = v128.load(LANE_STATES + 64);
  for (let t = 0; t < unrolled(80); t++) {
    if (t < 16 && t % 4 === 0) inline.always(transpose(offset + t * 4, SCHEDULE + t * 16));
    let word = inline.always(scheduled(t));
    if (t >= 16) {
      const mixed = v128.xor(
        v128.xor(word, inline.always(scheduled(t - 14))),
        v128.xor(inline.always(scheduled(t - 8)), inline.always(scheduled(t - 3))),
      );
      word = inline.always(rotateLanesLeft(mixed, 1));
      if (t < 77) v128.store(SCHEDULE + (t & 15) * 16, word);
    }
    const sum = i32x4.add(i32x4.add(e, word), v128.load32_splat(ROUND_CONSTANTS + (t / 20) * 4));
    const next = i32x4.add(i32x4.add(sum, inline.always(mix(t, b, c, d))), inline.always(rotateLanesLeft(a, 5)));
    e = d;
    d = c;
    c = inline.always(rotateLanesLeft(b, 30));
    b = a;
    a = next;
    if (t % 2 === 1) pin<v128>(a);
  }
  addToLanes(0, a);
  addToLanes(1, b);
  addToLanes(2, c);
  addToLanes(3, d);
  addToLanes(4, e);
}

/** Only the last sixteen words are kept. */
function scheduled(t: i32): v128 {
  return v128.load(SCHEDULE + (t & 15) * 16);
}

/** From four words of each message, makes four vectors that hold one word of all messages. */
function transpose(offset: usize, to: usize): void {
  const m0 = inline.always(loadBigEndianLanes<u32>(LANES + offset));
  const m1 = inline.always(loadBigEndianLanes<u32>(LANES + LANE_SIZE + offset));
  const m2 = inline.always(loadBigEndianLanes<u32>(LANES + 2 * LANE_SIZE + offset));
  const m3 = inline.always(loadBigEndianLanes<u32>(LANES + 3 * LANE_SIZE + offset));
  const low01 = v128.shuffle<u32>(m0, m1, 0, 4, 1, 5);
  const low23 = v128.shuffle<u32>(m2, m3, 0, 4, 1, 5);
  const high01 = v128.shuffle<u32>(m0, m1, 2, 6, 3, 7);
  const high23 = v128.shuffle<u32>(m2, m3, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<u64>(low01, low23, 0, 2));
  v128.store(to + 16, v128.shuffle<u64>(low01, low23, 1, 3));
  v128.store(to + 32, v128.shuffle<u64>(high01, high23, 0, 2));
  v128.store(to + 48, v128.shuffle<u64>(high01, high23, 1, 3));
}

function mix(t: i32, b: v128, c: v128, d: v128): v128 {
  const differing = v128.xor(c, d);
  if (t < 20) return v128.xor(d, v128.and(b, differing));
  if (t >= 40 && t < 60) return v128.xor(v128.and(c, d), v128.and(b, differing));
  return v128.xor(b, differing);
}

function addToLanes(word: usize, value: v128): void {
  v128.store(word * 16, i32x4.add(v128.load(word * 16, LANE_STATES), value), LANE_STATES);
}

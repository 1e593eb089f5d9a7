import { INPUT } from "./input";

/** Adds the input's 16-bit words to `sum` and folds the carries in, as the PE checksum does. */
export function checksumUpdate(sum: u32, length: i32): u32 {
  const end = INPUT + length;
  memory.fill(end, 0, 16);

  // A lane takes two words a step, so a full input buffer brings it to 2^29 at most.
  let lanes = i32x4.splat(0);
  for (let at = INPUT; at < end; at += 16) {
    lanes = i32x4.add(lanes, i32x4.extadd_pairwise_i16x8_u(v128.load(at)));
  }
  sum += i32x4.extract_lane(lanes, 0) + i32x4.extract_lane(lanes, 1);
  sum += i32x4.extract_lane(lanes, 2) + i32x4.extract_lane(lanes, 3);

  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >> 16);
  return sum;
}

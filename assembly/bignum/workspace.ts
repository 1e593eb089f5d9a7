// Every number lives here, so one `wipe` removes all that an operation knew.

/** A 16384-bit signature, the largest job, takes under half of this. */
const SIZE: i32 = 256 * 1024;
const START: usize = memory.data(SIZE, 16);

let used: usize = 0;

/** Returns zeroed memory that lasts until the next `wipe`. */
export function allocate(size: usize): usize {
  const address = START + used;
  used += (size + 7) & ~7;
  if (used > <usize>SIZE) unreachable();
  return address;
}

export function wipe(): void {
  memory.fill(START, 0, min<usize>(used, SIZE));
  used = 0;
}

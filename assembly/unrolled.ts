/** Marks the bound of a loop from zero, which `transform/unroll.ts` then writes out in full. */
export function unrolled(count: i32): i32 {
  return count;
}

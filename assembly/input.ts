/** Small enough to stay in the processor's cache between the host's read and the hash. */
export const INPUT_SIZE: i32 = 64 * 1024;

/** The host fills this buffer. The slack after it takes a hash's padding: two blocks at most. */
export const INPUT: usize = memory.data(INPUT_SIZE + 256, 16);

import type { ByteSource } from "./byte-source.js";
import { smallBuffer } from "./bytes.js";

const BLOCK_SIZE = 4 * 1024;
const MAX_BLOCKS = 16;

/**
 * Parsing makes dozens of small reads close to each other, and each would be a system call. Blocks are kept only
 * until the caller next waits, so a file that changes meanwhile is seen to.
 */
export function buffered(source: ByteSource, blockSize = BLOCK_SIZE): ByteSource {
  const blocks = new Map<number, Uint8Array>();
  const blockAt = (start: number): Uint8Array => {
    const kept = blocks.get(start);
    if (kept) return kept;
    if (blocks.size === 0) Promise.resolve().then(() => blocks.clear());
    if (blocks.size === MAX_BLOCKS) blocks.clear();
    const block = smallBuffer(Math.min(blockSize, source.size - start));
    source.read(start, block);
    blocks.set(start, block);
    return block;
  };
  return {
    size: source.size,
    view: (offset) => blockAt(offset - (offset % blockSize)).subarray(offset % blockSize),
    read(offset, into) {
      if (into.length > blockSize / 2) return source.read(offset, into);
      for (let done = 0; done < into.length; ) {
        const within = (offset + done) % blockSize;
        const piece = blockAt(offset + done - within).subarray(within, within + into.length - done);
        if (piece.length === 0) throw new RangeError("A read past the end of a source.");
        into.set(piece, done);
        done += piece.length;
      }
    },
  };
}

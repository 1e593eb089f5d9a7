import { promisify } from "node:util";
import { constants, crc32, deflateRaw, deflateRawSync, inflateRaw, inflateRawSync } from "node:zlib";
import type { Codec } from "../archives/codec.js";
import { readBytes } from "../base/byte-source.js";

const MIN_CHUNK_BYTES = 64;
/** Less is done sooner than it is handed to another thread. */
const WORTH_A_THREAD = 16 * 1024;

/** On the calling thread. */
export const zlibCodec: Codec = codecOf(Number.POSITIVE_INFINITY);
/** On Node's own pool of threads, for a caller that has other work meanwhile. */
export const threadedZlibCodec: Codec = codecOf(WORTH_A_THREAD);

function codecOf(threshold: number): Codec {
  return {
    async inflate(packed, limit) {
      // One chunk for a usual file, but no more memory than a false size has bytes to show for.
      const chunkSize = Math.max(MIN_CHUNK_BYTES, Math.min(limit + 1, packed.size * 16));
      const inflate = limit < threshold ? inflateRawSync : promisify(inflateRaw);
      return inflate(readBytes(packed), { maxOutputLength: Math.max(limit, 1), chunkSize });
    },
    inflateStart: async (head) => inflateRawSync(head, { finishFlush: constants.Z_SYNC_FLUSH }),
    async deflate(bytes) {
      const deflate = bytes.length < threshold ? deflateRawSync : promisify(deflateRaw);
      return deflate(bytes, { chunkSize: MIN_CHUNK_BYTES + bytes.length });
    },
    crc32,
  };
}

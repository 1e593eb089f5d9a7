import { constants, crc32, deflateRawSync, inflateRawSync } from "node:zlib";
import type { Codec } from "../archives/codec.js";
import { readBytes } from "../base/byte-source.js";

const MIN_CHUNK_BYTES = 64;

export const zlibCodec: Codec = {
  async inflate(packed, limit) {
    // One chunk for a usual file, but no more memory than a false size has bytes to show for.
    const chunkSize = Math.max(MIN_CHUNK_BYTES, Math.min(limit + 1, packed.size * 8));
    return inflateRawSync(readBytes(packed), { maxOutputLength: Math.max(limit, 1), chunkSize });
  },
  inflateStart: async (head) => inflateRawSync(head, { finishFlush: constants.Z_SYNC_FLUSH }),
  deflate: async (bytes) => deflateRawSync(bytes),
  crc32,
};

// The codec of any platform with the web's compression streams.
import { type ByteSource, readBytes, sourceOf } from "../base/byte-source.js";
import { concatBytes } from "../base/bytes.js";
import type { Codec } from "./codec.js";

/** Deflate grows at most a thousandfold, so this bounds what one step can give. */
const STEP_BYTES = 16 * 1024;

/** APPNOTE 4.4.7. The web has no CRC of its own. */
const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

export const webCodec: Codec = {
  async inflate(packed, limit) {
    const bytes = await transformed(packed, new DecompressionStream("deflate-raw"), limit);
    if (bytes.length > limit) throw new RangeError("It is longer than its limit.");
    return bytes;
  },
  inflateStart: (head) => transformed(sourceOf(head), new DecompressionStream("deflate-raw"), 0),
  deflate: (bytes) => transformed(sourceOf(bytes), new CompressionStream("deflate-raw"), Number.POSITIVE_INFINITY),
  crc32(bytes) {
    let crc = ~0;
    for (const byte of bytes) crc = (crc >>> 8) ^ (CRC_TABLE[(crc ^ byte) & 0xff] ?? 0);
    return ~crc >>> 0;
  },
};

/** Stops once it has more than `limit` bytes. */
async function transformed(input: ByteSource, transform: GenericTransformStream, limit: number): Promise<Uint8Array> {
  let offset = 0;
  const steps = new ReadableStream<Uint8Array>({
    pull(controller) {
      const size = Math.min(STEP_BYTES, input.size - offset);
      if (size === 0) return controller.close();
      controller.enqueue(readBytes(input, { offset, size }));
      offset += size;
    },
  });
  const output = steps.pipeThrough<Uint8Array>(transform).getReader();
  const chunks: Uint8Array[] = [];
  for (let size = 0; size <= limit; ) {
    const { value } = await output.read();
    if (!value) break;
    chunks.push(value);
    size += value.length;
  }
  // What lies past the limit is not wanted, sound or not.
  output.cancel().catch(() => {});
  return concatBytes(chunks);
}

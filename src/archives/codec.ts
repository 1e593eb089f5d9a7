import type { ByteSource } from "../base/byte-source.js";

/** Raw Deflate and CRC-32. It is handed in, so that each platform uses its fastest. */
export interface Codec {
  /** Fails if the data is damaged, or would give more than `limit` bytes. */
  inflate(packed: ByteSource, limit: number): Promise<Uint8Array>;
  /** Some of what the first bytes of a stream give. */
  inflateStart(head: Uint8Array): Promise<Uint8Array>;
  deflate(bytes: Uint8Array): Promise<Uint8Array>;
  crc32(bytes: Uint8Array): number;
}

import { concatBytes } from "../base/bytes.js";
import { decodeUtf8 } from "../base/encodings.js";
import { malformed } from "../base/errors.js";
import type { Region } from "../base/region.js";

/** Far above any real name or key, and it keeps a false length from filling memory. */
export const MAX_TEXT_BYTES = 1024 * 1024;
const NULL_STRING = 0xff;

/** Reads the encodings of signatures and attributes in order (ECMA-335 II.23.2 and II.23.3). */
export class BlobReader {
  readonly region: Region;
  position: number;

  constructor(region: Region, position = 0) {
    this.region = region;
    this.position = position;
  }

  u8(): number {
    return this.region.u8(this.#advance(1));
  }

  u16(): number {
    return this.region.u16(this.#advance(2));
  }

  u32(): number {
    return this.region.u32(this.#advance(4));
  }

  get isAtEnd(): boolean {
    return this.position === this.region.size;
  }

  /** The next `size` bytes. */
  take(size: number): Region {
    return this.region.part(this.region.name, this.#advance(size), size);
  }

  compressed(): number {
    const first = this.u8();
    if (first < 0x80) return first;
    if (first < 0xc0) return ((first & 0x3f) << 8) | this.u8();
    if (first < 0xe0) return ((first & 0x1f) << 24) | (this.u8() << 16) | (this.u8() << 8) | this.u8();
    throw malformed(`It is damaged: ${this.region.name} holds a length that cannot be read.`);
  }

  /** A SerString. */
  string(): string | null {
    if (this.region.u8(this.position) === NULL_STRING) {
      this.position++;
      return null;
    }
    return this.text(this.compressed());
  }

  text(length: number): string {
    if (length > MAX_TEXT_BYTES) {
      throw malformed(`A string in ${this.region.name} is longer than ${MAX_TEXT_BYTES} bytes.`);
    }
    return decodeUtf8(this.region.bytes(this.#advance(length), length));
  }

  #advance(length: number): number {
    this.position += length;
    return this.position - length;
  }
}

export function encodeCompressed(value: number): Uint8Array {
  if (value < 0x80) return Uint8Array.of(value);
  if (value < 0x4000) return Uint8Array.of(0x80 | (value >> 8), value);
  return Uint8Array.of(0xc0 | (value >> 24), value >> 16, value >> 8, value);
}

/** A blob or a SerString, as it is stored. */
export function withLength(bytes: Uint8Array): Uint8Array {
  return concatBytes([encodeCompressed(bytes.length), bytes]);
}

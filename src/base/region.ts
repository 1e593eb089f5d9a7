import { type ByteRange, type ByteSource, readBytes } from "./byte-source.js";
import { smallBuffer, viewOf } from "./bytes.js";
import { malformed } from "./errors.js";

const WINDOW_SIZE = 1024;
const MAX_WINDOW_SIZE = 64 * 1024;
const NO_BYTES: Uint8Array = new Uint8Array();
const EMPTY_WINDOW = viewOf(NO_BYTES);

/**
 * A named part of a file, and the only way in which parsers read one. Every read is checked against the
 * part's bounds, so a file that is cut short or lies about a size is a `malformed` error everywhere.
 * Numbers are little-endian.
 */
export class Region implements ByteRange, ByteSource {
  readonly #source: ByteSource;
  /** As it reads in a sentence: "the section table". */
  readonly name: string;
  readonly offset: number;
  readonly size: number;
  #buffer = NO_BYTES;
  #window = EMPTY_WINDOW;
  #windowStart = 0;

  constructor(source: ByteSource, name: string, offset = 0, size = source.size) {
    this.#source = source;
    this.name = name;
    this.offset = offset;
    this.size = size;
  }

  part(name: string, at: number, size = Math.max(0, this.size - at)): Region {
    if (!this.#holds(at, size))
      throw malformed(`It is cut short or damaged: ${name} runs past the end of ${this.name}.`);
    return new Region(this.#source, name, this.offset + at, size);
  }

  u8(at: number): number {
    return this.#windowOver(at, 1).getUint8(at - this.#windowStart);
  }

  u16(at: number): number {
    return this.#windowOver(at, 2).getUint16(at - this.#windowStart, true);
  }

  u32(at: number): number {
    return this.#windowOver(at, 4).getUint32(at - this.#windowStart, true);
  }

  /** Beyond 2^53 it is not exact, but then it lies outside any file. */
  u64(at: number): number {
    return this.u32(at) + this.u32(at + 4) * 2 ** 32;
  }

  read(at: number, into: Uint8Array): void {
    this.#check(at, into.length);
    this.#source.read(this.offset + at, into);
  }

  view(at: number): Uint8Array | undefined {
    return this.#holds(at, 1) ? this.#source.view?.(this.offset + at)?.subarray(0, this.size - at) : undefined;
  }

  /** A copy. */
  bytes(at = 0, size = this.size - at): Uint8Array {
    this.#check(at, size);
    if (size > WINDOW_SIZE) return readBytes(this.#source, { offset: this.offset + at, size });
    const { buffer, byteOffset } = this.#windowOver(at, size);
    return new Uint8Array(buffer, byteOffset + at - this.#windowStart, size).slice();
  }

  /** The bytes from `at` up to the next zero, which must come within `limit` bytes. */
  zeroTerminated(at: number, limit: number): Uint8Array {
    const { buffer, byteOffset, byteLength } = this.#windowOver(at, 1);
    const skipped = at - this.#windowStart;
    // Nearly always it ends within the window.
    const near = new Uint8Array(buffer, byteOffset + skipped, byteLength - skipped);
    const bytes = near.includes(0) ? near : this.bytes(at, Math.min(limit + 1, this.size - at));
    const length = bytes.indexOf(0);
    if (length < 0 || length > limit) throw malformed(`A name in ${this.name} has no end within ${limit} bytes.`);
    return bytes.slice(0, length);
  }

  #holds(at: number, size: number): boolean {
    return at >= 0 && size >= 0 && at + size <= this.size;
  }

  #check(at: number, size: number): void {
    if (!this.#holds(at, size)) throw malformed(`It is cut short or damaged: a value lies outside ${this.name}.`);
  }

  #windowOver(at: number, size: number): DataView {
    if (at < this.#windowStart || at + size > this.#windowStart + this.#window.byteLength) {
      this.#check(at, size);
      const isScan =
        this.#window !== EMPTY_WINDOW && Math.abs(at - this.#windowStart - this.#window.byteLength) < WINDOW_SIZE;
      // A scan gets longer reads as it goes on, and a look at one place a short one.
      const wanted = isScan ? Math.min(4 * this.#window.byteLength + size, MAX_WINDOW_SIZE) : WINDOW_SIZE;
      this.#window = EMPTY_WINDOW;
      const held = isScan ? undefined : this.view(at);
      this.#window = viewOf(held && held.length >= size ? held : this.#copy(at, Math.min(wanted, this.size - at)));
      this.#windowStart = at;
    }
    return this.#window;
  }

  #copy(at: number, length: number): Uint8Array {
    if (this.#buffer.length < length) this.#buffer = smallBuffer(length);
    const bytes = this.#buffer.subarray(0, length);
    this.#source.read(this.offset + at, bytes);
    return bytes;
  }
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

/** The zeros that bring `size` up to the alignment. */
export function padding(size: number, alignment: number): Uint8Array {
  return new Uint8Array(alignUp(size, alignment) - size);
}

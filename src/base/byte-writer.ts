import { viewOf } from "./bytes.js";
import { alignUp } from "./region.js";

/** Bytes that grow at the end. Numbers are little-endian. */
export class ByteWriter {
  #bytes: Uint8Array = new Uint8Array(256);
  #view = viewOf(this.#bytes);
  #size = 0;

  get size(): number {
    return this.#size;
  }

  u8(...values: number[]): this {
    return this.bytes(values);
  }

  u16(...values: number[]): this {
    for (const value of values) this.setU16(this.#extend(2), value);
    return this;
  }

  u32(...values: number[]): this {
    for (const value of values) this.setU32(this.#extend(4), value);
    return this;
  }

  u64(...values: number[]): this {
    for (const value of values) this.u32(value % 2 ** 32, Math.floor(value / 2 ** 32));
    return this;
  }

  bytes(bytes: ArrayLike<number>): this {
    const at = this.#extend(bytes.length);
    this.#bytes.set(bytes, at);
    return this;
  }

  zeros(count: number): this {
    this.#extend(count);
    return this;
  }

  align(alignment: number): this {
    return this.zeros(alignUp(this.#size, alignment) - this.#size);
  }

  setU16(at: number, value: number): void {
    this.#view.setUint16(at, value, true);
  }

  setU32(at: number, value: number): void {
    this.#view.setUint32(at, value, true);
  }

  /** A view, and not a copy. */
  written(): Uint8Array {
    return this.#bytes.subarray(0, this.#size);
  }

  /** Returns where the new bytes start. */
  #extend(count: number): number {
    this.#size += count;
    if (this.#size > this.#bytes.length) {
      const larger = new Uint8Array(Math.max(this.#size, 2 * this.#bytes.length));
      larger.set(this.#bytes);
      this.#bytes = larger;
      this.#view = viewOf(larger);
    }
    return this.#size - count;
  }
}

// The heaps of a new assembly (ECMA-335 II.24.2.3 to II.24.2.5). Each value is stored once.
import { ByteWriter } from "../base/byte-writer.js";
import { encodeUtf8, encodeUtf16, toLatin1 } from "../base/encodings.js";
import { StrongNameError } from "../base/errors.js";
import { WIDE_HEAP_FLAGS } from "./schema.js";
import { compressed, type Encoded } from "./signatures.js";
import { MAX_ROW } from "./tokens.js";

export const GUID_SIZE = 16;
const USER_STRING_TOKEN = 0x70000000;
/** A string with one of these needs more than a comparison of bytes, and its last byte says so. */
const SPECIAL_CHARACTER = /[^\t-\r -&(-,.-~\x80-\xff\0]/;

export class NewHeaps {
  readonly #strings = new ByteWriter().u8(0);
  readonly #userStrings = new ByteWriter().u8(0);
  readonly #guids = new ByteWriter();
  readonly #blobs = new ByteWriter().u8(0);
  readonly #stringIndexes = new Map([["", 0]]);
  readonly #blobIndexes = new Map([["", 0]]);
  /** Many rows are given the very same array, which nobody changes meanwhile. */
  readonly #knownBlobs = new Map<Uint8Array | Encoded, number>();

  string(text: string): number {
    let index = this.#stringIndexes.get(text);
    if (index === undefined) {
      if (text.includes("\0"))
        throw new StrongNameError("invalid-argument", `The name "${text}" holds a NUL.`, "Choose another name.");
      index = this.#strings.size;
      this.#strings.bytes(encodeUtf8(text)).u8(0);
      this.#stringIndexes.set(text, index);
    }
    return index;
  }

  blob(bytes: Uint8Array | Encoded): number {
    const known = this.#knownBlobs.get(bytes);
    if (known !== undefined) return known;
    const key = toLatin1(bytes);
    let index = this.#blobIndexes.get(key);
    if (index === undefined) {
      index = this.#blobs.size;
      this.#blobs.bytes(compressed(bytes.length)).bytes(bytes);
      this.#blobIndexes.set(key, index);
    }
    this.#knownBlobs.set(bytes, index);
    return index;
  }

  guid(bytes: Uint8Array): number {
    return this.#guids.bytes(bytes).size / GUID_SIZE;
  }

  /** The operand of `ldstr`. */
  userString(text: string): number {
    if (this.#userStrings.size > MAX_ROW)
      throw new StrongNameError("invalid-argument", "An assembly cannot hold so much literal text.", "Split it.");
    const token = USER_STRING_TOKEN | this.#userStrings.size;
    const isSpecial = SPECIAL_CHARACTER.test(text);
    this.#userStrings.bytes(compressed(2 * text.length + 1));
    this.#userStrings.bytes(encodeUtf16(text)).u8(Number(isSpecial));
    return token;
  }

  /** The tables' HeapSizes. Readers choose by the size of the padded stream. */
  get wideFlags(): number {
    const streams = this.streams();
    const isWide = ([name]: [string, number]): boolean => (streams.get(name)?.length ?? 0) > 0xffff;
    return Object.entries(WIDE_HEAP_FLAGS).reduce((flags, heap) => flags | (isWide(heap) ? heap[1] : 0), 0);
  }

  streams(): Map<string, Uint8Array> {
    const heaps = { "#Strings": this.#strings, "#US": this.#userStrings, "#GUID": this.#guids, "#Blob": this.#blobs };
    return new Map(Object.entries(heaps).map(([name, heap]) => [name, heap.align(4).written()]));
  }
}

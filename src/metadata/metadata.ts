// The metadata root and its heaps (ECMA-335 II.24.2).
import { decodeUtf8 } from "../base/encodings.js";
import { malformed } from "../base/errors.js";
import { alignUp, type Region } from "../base/region.js";
import { BlobReader, MAX_TEXT_BYTES } from "./blob-reader.js";
import type { TableSizes } from "./table-layout.js";
import { readTables, type Tables } from "./tables.js";

const SIGNATURE = 0x424a5342;
const VERSION = 16;
const MAX_STREAM_NAME_BYTES = 32;
/** The runtime's own limit on a name is 1,024 bytes. */
const MAX_NAME_BYTES = 16 * 1024;
const HEAP_BUDGET = { base: 16 * 2 ** 20, perByte: 16 } as const;

export interface Stream {
  readonly name: string;
  readonly region: Region;
}

export class Metadata {
  readonly root: Region;
  readonly streams: readonly Stream[];
  readonly tables: Tables;
  readonly tableSizes: TableSizes;
  /** The signature, the version and the flags: all that comes before the number of streams. */
  readonly preamble: Region;
  readonly #strings: Region;
  readonly #blobs: Region;
  #bytesLeft: number;

  constructor(root: Region) {
    this.root = root;
    this.#bytesLeft = HEAP_BUDGET.base + HEAP_BUDGET.perByte * root.size;
    if (root.u32(0) !== SIGNATURE) throw malformed("Its metadata does not start with BSJB.");
    this.preamble = root.part("the metadata's version", 0, VERSION + root.u32(12) + 2);
    this.streams = readStreams(root, this.preamble.size);
    const tableStream = this.stream("#~", "#-");
    if (!tableStream) throw malformed("Its metadata has no tables.");
    const { tables, sizes } = readTables(tableStream, this.stream("#JTD") !== undefined);
    this.tables = tables;
    this.tableSizes = sizes;
    this.#strings = this.stream("#Strings") ?? root.part("the #Strings stream", 0, 0);
    this.#blobs = this.stream("#Blob") ?? root.part("the #Blob stream", 0, 0);
  }

  /** Of two streams with one name the last counts, as in System.Reflection.Metadata. */
  stream(...names: string[]): Region | undefined {
    return this.streams.findLast(({ name }) => names.includes(name))?.region;
  }

  /** Such as "v4.0.30319". */
  runtimeVersion(): string {
    return decodeUtf8(this.preamble.zeroTerminated(VERSION, MAX_NAME_BYTES));
  }

  string(index: number): string {
    if (index === 0) return "";
    const bytes = this.#strings.zeroTerminated(index, MAX_NAME_BYTES);
    this.#spend(bytes.length);
    return decodeUtf8(bytes);
  }

  blob(index: number): Region {
    if (index === 0) return this.#blobs.part("a blob", 0, 0);
    const reader = new BlobReader(this.#blobs, index);
    const length = reader.compressed();
    const blob = this.#blobs.part("a blob", reader.position, length);
    this.#spend(length);
    return blob;
  }

  /** For a key, a token or a hash. */
  smallBlob(index: number): Uint8Array {
    const blob = this.blob(index);
    if (blob.size > MAX_TEXT_BYTES)
      throw malformed(`A key or hash in its metadata is longer than ${MAX_TEXT_BYTES} bytes.`);
    return blob.bytes();
  }

  /** Any number of rows may name one long value, so a small file could otherwise cost time and memory without end. */
  #spend(bytes: number): void {
    this.#bytesLeft -= bytes;
    if (this.#bytesLeft < 0) throw malformed("Its metadata repeats long names or values far beyond its own size.");
  }
}

function readStreams(root: Region, countAt: number): Stream[] {
  let at = countAt + 2;
  return Array.from({ length: root.u16(countAt) }, () => {
    const nameBytes = root.zeroTerminated(at + 8, MAX_STREAM_NAME_BYTES);
    const name = decodeUtf8(nameBytes);
    const region = root.part(`the ${name} stream`, root.u32(at), root.u32(at + 4));
    at += 8 + alignUp(nameBytes.length + 1, 4);
    return { name, region };
  });
}

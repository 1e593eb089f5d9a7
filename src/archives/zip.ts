// Zip archives, read in memory. No entry's name ever reaches the file system.
import { type Entry, type FileEntry, Reader, Uint8ArrayReader, ZipReader, ZipWriter } from "@zip.js/zip.js";
import { type ByteSource, joined, readBytes, sourceOf } from "../base/byte-source.js";
import { StrongNameError } from "../base/errors.js";
import type { Codec } from "./codec.js";

/** Far above real packages: nuget.org takes 250 MB, and the .NET SDK has some 5,000 files. */
const LIMITS = { depth: 8, entries: 500_000, entryBytes: 2 ** 30, unpackedBytes: 16 * 2 ** 30 } as const;
const STORED = 0;
const DEFLATED = 8;

/** Strict, because an archive that two tools can read in two ways could show us one file and the user another. */
const READING = { strictness: "strict", filenameValidation: "tolerant", useWebWorkers: false } as const;

/** What is left of the limits, for an archive and all that is nested in it. */
export class Budget {
  entries: number = LIMITS.entries;
  bytes: number = LIMITS.unpackedBytes;
}

class SourceReader extends Reader<ByteSource> {
  readonly #source: ByteSource;

  constructor(source: ByteSource) {
    super(source);
    this.#source = source;
    this.size = source.size;
  }

  override readUint8Array(offset: number, length: number): Uint8Array {
    return readBytes(this.#source, { offset, size: Math.max(0, Math.min(length, this.size - offset)) });
  }
}

export class Archive {
  readonly #entries: ReadonlyMap<string, Entry>;
  readonly #comment: Uint8Array;
  readonly #codec: Codec;

  private constructor(entries: ReadonlyMap<string, Entry>, comment: Uint8Array, codec: Codec) {
    this.#codec = codec;
    this.#entries = entries;
    this.#comment = comment;
  }

  static open(source: ByteSource, codec: Codec, depth: number, budget: Budget): Promise<Archive> {
    return translating(async () => {
      if (depth > LIMITS.depth) throw overLimit(`It lies within more than ${LIMITS.depth} other archives`);
      const reader = new ZipReader(new SourceReader(source), READING);
      const entries = new Map<string, Entry>();
      let total = 0;
      const onprogress = (_: number, count: number): undefined => {
        total = count;
      };
      for await (const entry of reader.getEntriesGenerator({ onprogress })) {
        if (Math.max(total, entries.size) > budget.entries)
          throw overLimit(`It has more than ${LIMITS.entries} entries`);
        if (entries.has(entry.filename)) throw duplicate(entry.filename);
        entries.set(entry.filename, entry);
        budget.bytes -= entry.uncompressedSize;
        if (budget.bytes < 0) throw overLimit(`It unpacks to more than ${LIMITS.unpackedBytes / 2 ** 30} GiB`);
      }
      budget.entries -= entries.size;
      return new Archive(entries, reader.comment, codec);
    });
  }

  /** Of the files, in the archive's order. */
  get names(): string[] {
    return [...this.#entries.values()].filter(({ directory }) => !directory).map(({ filename }) => filename);
  }

  read(name: string): Promise<Uint8Array> {
    return translating(async () => {
      const entry = this.#entries.get(name) as FileEntry;
      const { uncompressedSize: size, compressionMethod } = entry;
      if (Math.max(size, entry.compressedSize) > LIMITS.entryBytes)
        throw overLimit(`It is larger than ${LIMITS.entryBytes / 2 ** 30} GiB`);
      if (entry.encrypted || ![STORED, DEFLATED].includes(compressionMethod)) {
        throw badArchive("It is encrypted, or packed by another method than Deflate.");
      }
      const stored = await storedBytes(entry);
      // The size that the entry claims is the most that it may take.
      const bytes =
        compressionMethod === DEFLATED && stored.length > 0
          ? await this.#codec.inflate(sourceOf(stored), size + 1)
          : stored;
      if (bytes.length !== size || this.#codec.crc32(bytes) !== entry.crc32)
        throw badArchive("Its size or CRC is not the one in the archive's directory.");
      return bytes;
    });
  }

  /** Null removes an entry. The others keep their packed bytes, order, names and times. */
  rewritten(changes: ReadonlyMap<string, Uint8Array | null>): Promise<ByteSource> {
    return translating(async () => {
      const chunks: Uint8Array[] = [];
      const writer = new ZipWriter(new WritableStream({ write: (chunk) => void chunks.push(chunk) }), {
        useWebWorkers: false,
      });
      for (const [name, entry] of this.#entries) {
        const content = changes.get(name);
        if (content === null) continue;
        const encodeText = (_: string, type: string): Uint8Array =>
          type === "filename" ? entry.rawFilename : entry.rawComment;
        const options = {
          entry,
          passThrough: true,
          // Otherwise the writer adds a time of its own making, which depends on the time zone.
          extendedTimestamp: entry.extraFieldExtendedTimestamp !== undefined,
          ntfsTimestamp: entry.extraFieldNTFS !== undefined,
          dataDescriptor: entry.encrypted && entry.bitFlag?.dataDescriptor,
          encodeText,
        };
        if (entry.directory) await writer.add(name, undefined, options);
        else if (content === undefined) await writer.add(name, new Uint8ArrayReader(await storedBytes(entry)), options);
        else {
          const packed = entry.compressionMethod === STORED ? content : await this.#codec.deflate(content);
          const sums = { uncompressedSize: content.length, crc32: this.#codec.crc32(content) };
          await writer.add(name, new Uint8ArrayReader(new Uint8Array(packed)), { ...options, ...sums });
        }
      }
      await writer.close(this.#comment);
      return joined(chunks);
    });
  }
}

export function duplicate(name: string): StrongNameError {
  return badArchive(`It has duplicate entries named ${name}, so what is checked need not be what is unpacked.`);
}

export function badArchive(reason: string): StrongNameError {
  return new StrongNameError("bad-archive", reason, "Pack or download the archive again.");
}

async function storedBytes(entry: FileEntry): Promise<Uint8Array> {
  return new Uint8Array(await entry.arrayBuffer({ passThrough: true }));
}

function overLimit(what: string): StrongNameError {
  return new StrongNameError(
    "bad-archive",
    `${what}, which is past sn's limit.`,
    "Unpack it yourself if you trust it.",
  );
}

async function translating<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof StrongNameError || !(error instanceof Error)) throw error;
    const detail = "reason" in error ? `${error.message}: ${String(error.reason)}` : error.message;
    throw badArchive(`It cannot be read as a zip archive (${detail}).`);
  }
}

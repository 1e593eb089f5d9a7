// What zip archives and single-file apps have in common. No entry's name ever reaches the file system.
import { type ByteSource, readBytes } from "../base/byte-source.js";
import { StrongNameError } from "../base/errors.js";
import type { Codec } from "./codec.js";

/** The entry in which a NuGet package keeps its signature. */
export const NUGET_SIGNATURE = ".signature.p7s";

/** Far above real packages: nuget.org takes 250 MB, and the .NET SDK has some 5,000 files. */
const LIMITS = { depth: 8, entries: 500_000, entryBytes: 2 ** 30, unpackedBytes: 16 * 2 ** 30 } as const;
/** More than the tables at the head of a Deflate block. */
const PEEK_BYTES = 1024;

export interface Entry {
  /** As a report shows it. */
  readonly name: string;
  /** Every path at which some consumer makes a file of it. None for a folder. */
  readonly places: readonly string[];
  /** Unpacked. */
  readonly size: number;
  /** How consumers disagree on what it is, as a sentence. Such an entry cannot be read. */
  readonly conflict?: string;
  /** The archive itself says so, whatever the name. */
  readonly isAssembly?: boolean;
  /** Undefined if it is encrypted, or packed by another method than Deflate. */
  readonly content: PackedContent | undefined;
}

export interface PackedContent {
  readonly packed: ByteSource;
  readonly isDeflated: boolean;
  readonly crc32?: number;
}

/** What is left of the limits, for an archive and all that is nested in it. */
export class Budget {
  #entries: number = LIMITS.entries;
  #bytes: number = LIMITS.unpackedBytes;

  spendEntries(count: number): void {
    this.#entries -= count;
    if (this.#entries < 0) throw overLimit(`It has more than ${LIMITS.entries} entries`);
  }

  spendBytes(count: number): void {
    this.#bytes -= count;
    if (this.#bytes < 0) throw overLimit(`It unpacks to more than ${LIMITS.unpackedBytes / 2 ** 30} GiB`);
  }
}

/** NuGet goes by the name as it is stored, byte for byte. */
export function signatureEntry<T extends { readonly storedName: string }>(zip: {
  readonly entries: readonly T[];
}): T | undefined {
  return zip.entries.find(({ storedName }) => storedName === NUGET_SIGNATURE);
}

export function requireShallow(depth: number): void {
  if (depth > LIMITS.depth) throw overLimit(`It lies within more than ${LIMITS.depth} other archives`);
}

export async function unpack({ conflict, content, size }: Entry, codec: Codec): Promise<Uint8Array> {
  if (conflict) throw badArchive(`${conflict} So what is checked need not be what is unpacked.`);
  if (!content) throw badArchive("It is encrypted, or packed by another method than Deflate.");
  const { packed, isDeflated, crc32 } = content;
  if (Math.max(size, packed.size) > LIMITS.entryBytes)
    throw overLimit(`It is larger than ${LIMITS.entryBytes / 2 ** 30} GiB`);
  // The size that the entry claims is the most that it may take.
  const bytes = isDeflated && packed.size > 0 ? await unlessDamaged(codec.inflate(packed, size)) : readBytes(packed);
  if (bytes?.length === size && (crc32 === undefined || codec.crc32(bytes) === crc32)) return bytes;
  throw badArchive("It cannot be read: its data is damaged, or has another size or CRC than the archive lists.");
}

/** At least `count` bytes from the start, without unpacking the rest. Undefined if they cannot be had that cheaply. */
export async function peek(content: PackedContent, count: number, codec: Codec): Promise<Uint8Array | undefined> {
  const head = readBytes(content.packed, { offset: 0, size: Math.min(content.packed.size, PEEK_BYTES) });
  const start = content.isDeflated ? await unlessDamaged(codec.inflateStart(head)) : head;
  return start && start.length >= count ? start : undefined;
}

export function badArchive(reason: string): StrongNameError {
  return new StrongNameError("bad-archive", reason, "Pack or download the archive again.");
}

export function overLimit(what: string): StrongNameError {
  const fix = "Unpack it yourself if you trust it.";
  return new StrongNameError("bad-archive", `${what}, which is past sn's limit.`, fix);
}

/** Each codec has words of its own for damage, and a report must not depend on the codec. */
function unlessDamaged(inflating: Promise<Uint8Array>): Promise<Uint8Array | undefined> {
  return inflating.catch((error: unknown) => {
    if (error instanceof StrongNameError) throw error;
    return undefined;
  });
}

// Opens a zip archive, and refuses one whose structure two consumers could read in two ways.
import { Reader, ZipReader } from "@zip.js/zip.js";
import { buffered } from "../base/buffered-source.js";
import { type ByteRange, type ByteSource, endOf, readBytes } from "../base/byte-source.js";
import { fromLatin1, toLatin1 } from "../base/encodings.js";
import { hasCode, malformed, StrongNameError } from "../base/errors.js";
import { Region } from "../base/region.js";
import { type Budget, badArchive, type Entry } from "./archive.js";
import type { Codec } from "./codec.js";
import { beforeNul, nameConflict, placesOf, type StoredNames, textOf } from "./entry-names.js";
import { duplicates } from "./places.js";
import {
  type CentralHeader,
  type EndRecords,
  type EntryRecords,
  entryRecordsReader,
  type Header,
  headersDisagree,
  readEndRecords,
  strayHeaders,
  withZip64InForce,
} from "./zip-records.js";

const STORED = 0;
const DEFLATED = 8;
const EMPTY_DEFLATE_SIZE = 2;
/** Local headers are short and far apart, so the rest of a larger block would be garbage. */
const HEADER_BLOCK_SIZE = 512;
const ENCRYPTED = 0x1;
const EXTRA_FIELDS = { unicodePath: 0x7075, asiUnix: 0x756e } as const;
const UNIX_TYPE = { mask: 0o170000, link: 0o120000 } as const;

const READING = { strictness: "strict", filenameValidation: "tolerant", useWebWorkers: false } as const;

export interface ZipEntry extends Entry {
  /** One character a byte, as the directory has it. */
  readonly storedName: string;
  /** From its local header to the end of its data, or of the sums that follow that. */
  readonly extent: ByteRange;
  /** Reads them again. They take far more memory than the entry, of which there may be very many. */
  records(): EntryRecords;
}

export interface Zip {
  readonly file: Region;
  /** In the directory's order. */
  readonly entries: readonly ZipEntry[];
  /** What only a reader of streams would find. */
  readonly strays: readonly Entry[];
  readonly directory: ByteRange;
  readonly end: EndRecords;
}

export interface ZipContext {
  readonly codec: Codec;
  readonly budget: Budget;
  /** NuGet is the one to unpack it. */
  readonly isPackage: boolean;
}

export async function openZip(source: ByteSource, context: ZipContext): Promise<Zip> {
  const file = new Region(buffered(source, HEADER_BLOCK_SIZE), "the archive");
  const { names, directory } = await list(withZip64InForce(file), context.budget);
  try {
    const end = readEndRecords(file, directory);
    const recordsAt = entryRecordsReader(file, directory);
    let at = 0;
    const entries = names.map((name) => {
      const records = recordsAt(at);
      const entry = entryOf(file, records, recordsAt.bind(undefined, at), name, context);
      at += records.central.region.size;
      return entry;
    });
    const strays = gapsBetween(entries, directory).flatMap((gap) => strayEntries(file, gap, context));
    return { file, entries, strays, directory, end };
  } catch (error) {
    throw hasCode(error, "malformed") ? badArchive(`It cannot be read as a zip archive. ${error.reason}`) : error;
  }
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

/** The library finds the directory, checks it strictly, and decodes the names that people are shown. */
async function list(source: ByteSource, budget: Budget): Promise<{ names: string[]; directory: ByteRange }> {
  const reader = new ZipReader(new SourceReader(source), READING);
  const names = new Set<string>();
  let count = 0;
  const onprogress = (_: number, total: number): undefined => {
    count = total;
  };
  try {
    for await (const { filename } of reader.getEntriesGenerator({ onprogress })) {
      if (names.size === 0) budget.spendEntries(count);
      if (names.has(filename)) throw duplicates(filename, filename);
      names.add(filename);
    }
  } catch (error) {
    if (error instanceof StrongNameError || !(error instanceof Error)) throw error;
    const detail = "reason" in error ? `${error.message}: ${String(error.reason)}` : error.message;
    throw badArchive(`It cannot be read as a zip archive (${detail}).`);
  }
  return { names: [...names], directory: { offset: reader.directoryOffset ?? 0, size: reader.directoryLength ?? 0 } };
}

/** Attributes play no part in whether it is a folder: NuGet and unzip go by the name alone. */
function entryOf(
  file: Region,
  records: EntryRecords,
  readAgain: () => EntryRecords,
  decodedName: string,
  { codec, budget, isPackage }: ZipContext,
): ZipEntry {
  const { central, local, data, extent } = records;
  budget.spendBytes(central.size.value);
  const stored = storedNames(central, local, codec);
  const places = placesOf(stored, isPackage);
  // Writers are careless with the headers of folders, which does no harm while they hold nothing.
  if ((places.length > 0 || data.size > EMPTY_DEFLATE_SIZE) && headersDisagree(records))
    throw malformed(`The two headers of "${decodedName}" disagree on its method, size or CRC.`);

  const conflict = nameConflict(stored);
  const isReadable = !((central.flags | local.flags) & ENCRYPTED) && [STORED, DEFLATED].includes(central.method);
  const content = {
    packed: file.part("an entry", data.offset, data.size),
    isDeflated: central.method === DEFLATED,
    crc32: central.crc32.value,
  };
  return {
    name: conflict ? textOf(central.name) : decodedName,
    places,
    size: central.size.value,
    conflict: conflict ?? (isLink(central) ? "unzip makes it a symbolic link, and NuGet a file." : undefined),
    content: isReadable ? content : undefined,
    storedName: central.name,
    extent: { offset: extent.offset, size: extent.size },
    records: readAgain,
  };
}

function storedNames(central: Header, local: Header, codec: Codec): StoredNames {
  const unicode = [central, local].flatMap((header) => unicodePaths(header, codec));
  return { directory: central.name, local: local.name, unicode };
}

/** A field is in force while it holds the CRC of the header's name (APPNOTE 4.6.9). For unzip that name ends at a NUL. */
function unicodePaths({ name, extraFields }: Header, codec: Codec): string[] {
  const fields = extraFields.filter(({ id, data }) => id === EXTRA_FIELDS.unicodePath && data.size > 5);
  if (fields.length === 0) return [];
  const sums = [name, beforeNul(name)].map((read) => codec.crc32(fromLatin1(read)));
  return fields.filter(({ data }) => sums.includes(data.u32(1))).map(({ data }) => toLatin1(data.bytes(5)));
}

function isLink({ attributes, extraFields }: CentralHeader): boolean {
  const asi = extraFields.find(({ id, data }) => id === EXTRA_FIELDS.asiUnix && data.size >= 6);
  return ((attributes >>> 16 || (asi?.data.u16(4) ?? 0)) & UNIX_TYPE.mask) === UNIX_TYPE.link;
}

/** Entries that share bytes cannot be changed one at a time, and are how zip bombs are made. */
function gapsBetween(entries: readonly ZipEntry[], directory: ByteRange): ByteRange[] {
  let covered = 0;
  return [...entries.map(({ extent }) => extent), directory]
    .sort((a, b) => a.offset - b.offset)
    .flatMap((range) => {
      const gap = { offset: covered, size: range.offset - covered };
      if (gap.size < 0) throw malformed("Its entries overlap.");
      covered = endOf(range);
      return gap.size > 0 ? gap : [];
    });
}

function strayEntries(file: Region, gap: ByteRange, { codec, budget, isPackage }: ZipContext): Entry[] {
  return Array.from(strayHeaders(file, gap), (header) => {
    budget.spendEntries(1);
    return {
      name: textOf(header.name),
      places: placesOf(storedNames(header, header, codec), isPackage),
      conflict: "The archive's directory does not list it, but tools that read a stream unpack it.",
      size: 0,
      content: undefined,
    };
  });
}

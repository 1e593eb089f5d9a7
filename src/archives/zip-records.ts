// Where the records of a zip archive lie, and the numbers in them (PKWARE's APPNOTE.TXT, 4.3).
// The zip library merges an entry's two headers and cannot patch them, and both are needed here as they stand.
import { type ByteRange, type ByteSource, endOf, occurrences, patched } from "../base/byte-source.js";
import { concatBytes, uint16, uint32s } from "../base/bytes.js";
import { fromLatin1, toLatin1 } from "../base/encodings.js";
import { malformed, unlessMalformed } from "../base/errors.js";
import type { Region } from "../base/region.js";

const SIGNATURES = {
  local: 0x04034b50,
  central: 0x02014b50,
  descriptor: 0x08074b50,
  end: 0x06054b50,
  locator: 0x07064b50,
} as const;
const SIZES = { local: 30, central: 46, end: 22, locator: 20, longestComment: 0xffff } as const;
const ZIP64_FIELD = 0x0001;
/** Some versions of .NET expect every number in a Zip64 field of this size, wanted or not. */
const FULL_ZIP64_FIELD_SIZE = 28;
const HAS_DESCRIPTOR = 0x8;
/** 2.0, as NuGet writes it. */
const VERSION = 20;

/** A number, and where in the file it stands. */
export interface Field extends ByteRange {
  readonly value: number;
}

export const SUMS = ["crc32", "packedSize", "size"] as const;
type Sums = Readonly<Record<(typeof SUMS)[number], Field>>;

export interface Header extends Sums {
  readonly region: Region;
  readonly flags: number;
  readonly method: number;
  /** One character a byte. */
  readonly name: string;
  readonly hasZip64Field: boolean;
  /** Nothing follows its name. */
  readonly isBare: boolean;
  readonly extraFields: readonly { readonly id: number; readonly data: Region }[];
}

export interface CentralHeader extends Header {
  readonly attributes: number;
  readonly localOffset: Field;
}

export interface EntryRecords {
  readonly central: CentralHeader;
  readonly local: Header;
  readonly data: Region;
  /** The sums that follow the data, if the flags announce them and they are those of the directory. */
  readonly descriptor: Sums | undefined;
  /** From the local header to the end of the descriptor. */
  readonly extent: Region;
}

/** Each number stands once in the end record, and once more in a Zip64 one. */
export interface EndRecords {
  readonly isZip64: boolean;
  readonly counts: readonly Field[];
  readonly directorySizes: readonly Field[];
  /** Of the directory, and of the Zip64 end record. */
  readonly offsets: readonly Field[];
}

/** Gives the records of the entry whose header lies so far into the directory. */
export function entryRecordsReader(file: Region, directory: ByteRange): (at: number) => EntryRecords {
  const body = file.part("the archive's entries", 0, directory.offset);
  const headers = file.part("the directory", directory.offset, directory.size);
  return (at) => {
    const central = readCentralHeader(headers, at);
    const local = readLocalHeader(body, central.localOffset.value);
    const data = body.part(`the entry "${central.name}"`, endOf(local.region), central.packedSize.value);
    const descriptor = local.flags & HAS_DESCRIPTOR ? findDescriptor(body, endOf(data), central) : undefined;
    const extent = body.part(data.name, local.region.offset, endOf(descriptor?.size ?? data) - local.region.offset);
    return { central, local, data, descriptor, extent };
  };
}

/** Whether unzip, which goes by the local header, reads other bytes than NuGet, which goes by the directory. */
export function headersDisagree({ central, local }: EntryRecords): boolean {
  const sums = local.flags & HAS_DESCRIPTOR ? [] : SUMS;
  return local.method !== central.method || sums.some((sum) => local[sum].value !== central[sum].value);
}

/** The local headers within a range that no entry accounts for. */
export function* strayHeaders(file: Region, gap: ByteRange): Generator<Header> {
  let next = 0;
  for (const at of occurrences(file.part("a gap", gap.offset, gap.size), uint32s(SIGNATURES.local))) {
    const header = at < next ? undefined : unlessMalformed(() => readLocalHeader(file, gap.offset + at));
    if (!header) continue;
    next = at + header.region.size;
    yield header;
  }
}

/** NuGet and unzip take the last end record in the file, even one within a comment. */
function findEnd(file: Region): { at: number; zip64: Field | undefined } {
  const tailStart = Math.max(0, file.size - SIZES.end - SIZES.longestComment - 1);
  const marks = [...occurrences(file.part("the end", tailStart), uint32s(SIGNATURES.end))];
  const at = tailStart + (marks.findLast((mark) => tailStart + mark + SIZES.end <= file.size) ?? 0);
  const locator = at - SIZES.locator;
  const hasLocator = locator >= 0 && file.u32(locator) === SIGNATURES.locator;
  return { at, zip64: hasLocator ? fieldAt(file, locator + 8, 8) : undefined };
}

/** Info-ZIP writes Zip64 end records even where it does not need them. The library sees them only if it is sent there. */
export function withZip64InForce(file: Region): ByteSource {
  const { at, zip64 } = findEnd(file);
  return zip64 ? patched(file, [{ offset: at + 16, bytes: uint32s(0xffffffff) }]) : file;
}

/** They must be those of this directory. */
export function readEndRecords(file: Region, directory: ByteRange): EndRecords {
  const { at, zip64 } = findEnd(file);
  const isLast = at + SIZES.end + file.u16(at + 20) === file.size;
  if (!isLast || (zip64?.value ?? at) !== endOf(directory))
    throw malformed("It has a second end record, or one that does not follow its directory.");

  const both = (shortAt: number, width: 2 | 4, longAt: number): Field[] => {
    const short = fieldAt(file, at + shortAt, width);
    return zip64 ? [...(isSaturated(short) ? [] : [short]), fieldAt(file, zip64.value + longAt, 8)] : [short];
  };
  const offsets = both(16, 4, 48);
  if (offsets.some(({ value }) => value !== directory.offset)) throw malformed("Its end records disagree.");
  return {
    isZip64: zip64 !== undefined,
    counts: [...both(8, 2, 24), ...both(10, 2, 32)],
    directorySizes: both(12, 4, 40),
    offsets: zip64 ? [...offsets, zip64] : offsets,
  };
}

/** Of a new entry that is stored, with no flags, attributes or extra fields. */
export function plainHeaders(
  name: string,
  { size, crc32, time, offset }: { size: number; crc32: number; time: Date; offset: number },
): Record<"local" | "central", Uint8Array> {
  const clock = (time.getUTCHours() << 11) | (time.getUTCMinutes() << 5) | (time.getUTCSeconds() >> 1);
  const day = ((time.getUTCFullYear() - 1980) << 9) | ((time.getUTCMonth() + 1) << 5) | time.getUTCDate();
  const common = [
    ...[VERSION, 0, 0, clock, day].map(uint16),
    uint32s(crc32, size, size),
    uint16(name.length),
    uint16(0),
  ];
  return {
    local: concatBytes([uint32s(SIGNATURES.local), ...common, fromLatin1(name)]),
    central: concatBytes([
      uint32s(SIGNATURES.central),
      uint16(VERSION),
      ...common,
      ...[0, 0, 0].map(uint16),
      uint32s(0, offset),
      fromLatin1(name),
    ]),
  };
}

function readCentralHeader(directory: Region, at: number): CentralHeader {
  const size = SIZES.central + directory.u16(at + 28) + directory.u16(at + 30) + directory.u16(at + 32);
  const region = directory.part("a header of the directory", at, size);
  const header = readHeader(region, 8, SIZES.central, [fieldAt(region, 42, 4)]);
  return Object.assign(header, { attributes: region.u32(38), localOffset: header.wide[2] as Field });
}

function readLocalHeader(body: Region, at: number): Header {
  const fixed = body.part("a local header", at, SIZES.local);
  if (fixed.u32(0) !== SIGNATURES.local) throw malformed("Its directory lists an entry that is not there.");
  return readHeader(body.part(fixed.name, at, SIZES.local + fixed.u16(26) + fixed.u16(28)), 6, SIZES.local, []);
}

/** From the flags to the length of the extra fields, both headers are alike. */
function readHeader(region: Region, flagsAt: number, nameAt: number, more: Field[]): Header & { wide: Field[] } {
  const nameLength = region.u16(flagsAt + 20);
  const extraFields = readExtraFields(region.part("the extra fields", nameAt + nameLength, region.u16(flagsAt + 22)));
  const zip64 = extraFields.find(({ id }) => id === ZIP64_FIELD)?.data;
  const wide = widened([fieldAt(region, flagsAt + 16, 4), fieldAt(region, flagsAt + 12, 4), ...more], zip64);
  return {
    region,
    flags: region.u16(flagsAt),
    method: region.u16(flagsAt + 2),
    crc32: fieldAt(region, flagsAt + 8, 4),
    size: wide[0] as Field,
    packedSize: wide[1] as Field,
    name: toLatin1(region.bytes(nameAt, nameLength)),
    hasZip64Field: zip64 !== undefined,
    isBare: region.size === nameAt + nameLength,
    extraFields,
    wide,
  };
}

/** Consumers pass over a last field that is cut short, such as the padding of zipalign. */
function readExtraFields(region: Region): Header["extraFields"] {
  const fields: { id: number; data: Region }[] = [];
  for (let at = 0; at + 4 <= region.size && at + 4 + region.u16(at + 2) <= region.size; at += 4 + region.u16(at + 2)) {
    fields.push({ id: region.u16(at), data: region.part("an extra field", at + 4, region.u16(at + 2)) });
  }
  return fields;
}

/** A number that does not fit its field stands in the Zip64 one (4.5.3). */
function widened(fields: readonly Field[], zip64: Region | undefined): Field[] {
  let taken = 0;
  return fields.map((field, index) => {
    if (!zip64 || !isSaturated(field)) return field;
    const wide = fieldAt(zip64, 8 * taken++, 8);
    if (zip64.size >= FULL_ZIP64_FIELD_SIZE && zip64.u64(8 * index) !== wide.value)
      throw malformed("It has a Zip64 field that can be read in two ways.");
    return wide;
  });
}

/** Its signature is optional, and writers differ on when its sizes are wide (4.3.9). */
function findDescriptor(body: Region, at: number, wanted: Sums): Sums | undefined {
  const start = at + 4 <= body.size && body.u32(at) === SIGNATURES.descriptor ? at + 4 : at;
  return ([4, 8] as const)
    .filter((width) => start + 4 + 2 * width <= body.size)
    .map((width) => ({
      crc32: fieldAt(body, start, 4),
      packedSize: fieldAt(body, start + 4, width),
      size: fieldAt(body, start + 4 + width, width),
    }))
    .find((found) => SUMS.every((sum) => found[sum].value === wanted[sum].value));
}

function fieldAt(region: Region, at: number, size: 2 | 4 | 8): Field {
  const value = size === 2 ? region.u16(at) : size === 4 ? region.u32(at) : region.u64(at);
  return { offset: region.offset + at, size, value };
}

/** All ones, which mean "see the Zip64 record". */
function isSaturated({ size, value }: Field): boolean {
  return value >= 2 ** (8 * size) - 1;
}

// Changes some entries of a zip archive. It is patched, not rebuilt: only their data, their sums and the offsets change.
import {
  type ByteRange,
  type ByteSource,
  joined,
  type Patch,
  patched,
  readBytes,
  type Splice,
  sameContent,
  sourceOf,
  spliced,
} from "../base/byte-source.js";
import { equalBytes, uint32s } from "../base/bytes.js";
import type { Region } from "../base/region.js";
import { Budget, badArchive, type Entry, overLimit } from "./archive.js";
import type { Codec } from "./codec.js";
import { openZip, type Zip, type ZipEntry } from "./zip.js";
import { type EntryRecords, type Field, plainHeaders, SUMS } from "./zip-records.js";

const NOTHING = new Uint8Array();

/** An entry with new content, packed and ready to take the old one's place. */
export interface Repacked {
  /** From its local header to the end of its extent. */
  readonly extent: ByteSource;
  readonly sums: SumValues;
  /** Of the packed data, which may wait on a disk meanwhile. */
  readonly packedCrc32: number;
}

type SumValues = Readonly<Record<(typeof SUMS)[number], number>>;

/** Null removes an entry. */
export type Changes = ReadonlyMap<Entry, Repacked | null>;

/** Takes bytes out of memory, and gives a view of them. */
export type Spool = (bytes: Uint8Array) => ByteSource;

/** What is packed is unpacked again and compared, so the content need not be kept. */
export async function repack(entry: ZipEntry, content: Uint8Array, codec: Codec, spool: Spool): Promise<Repacked> {
  const isDeflated = entry.content?.isDeflated ?? false;
  const packed = isDeflated ? await codec.deflate(content) : content;
  if (isDeflated && !equalBytes(await codec.inflate(sourceOf(packed), content.length), content)) throw harmed(entry);
  const sums = { crc32: codec.crc32(content), packedSize: packed.length, size: content.length };
  const records = entry.records();
  const splices = [replacing(records.data, packed), ...sumsBesideData(records, sums).map(spliceOf)];
  const within = splices.map((splice) => ({ ...splice, offset: splice.offset - records.extent.offset }));
  return { extent: spool(readBytes(spliced(records.extent, within))), sums, packedCrc32: codec.crc32(packed) };
}

/** A view of the original, which has been opened again and compared with it. */
export function patchZip(zip: Zip, changes: Changes, codec: Codec): Promise<Zip> {
  return requireFaithful(zip, changes, patchedZip(zip, changes), codec);
}

/** The same, with one more entry at its end. */
export async function withStoredEntry(zip: Zip, name: string, content: Uint8Array, codec: Codec): Promise<Zip> {
  const { offset } = zip.directory;
  const { local, central } = plainHeaders(name, {
    size: content.length,
    crc32: codec.crc32(content),
    time: new Date(),
    offset,
  });
  const result = spliced(zip.file, [
    { offset, size: 0, content: joined([local, content]) },
    { offset: offset + zip.directory.size, size: 0, content: central },
    ...endSplices(zip, 1, local.length + content.length, central.length),
  ]);
  return requireFaithful(zip, new Map(), result, codec, 1);
}

/** A view that has not been checked. */
export function patchedZip(zip: Zip, changes: Changes): ByteSource {
  const { file, directory } = zip;
  const headers = readBytes(file, directory);
  const splices: Splice[] = [];
  const cuts: Splice[] = [];
  let growth = 0;
  for (const entry of zip.entries.toSorted((a, b) => a.extent.offset - b.extent.offset)) {
    const change = changes.get(entry);
    if (change === undefined && growth === 0) continue;
    const { central } = entry.records();
    const sums = change ? SUMS.map((sum) => holding(central[sum], change.sums[sum])) : [];
    for (const { offset, bytes } of [moved(central.localOffset, growth), ...sums])
      headers.set(bytes, offset - directory.offset);
    if (change === undefined) continue;
    if (change === null)
      cuts.push({ offset: central.region.offset - directory.offset, size: central.region.size, content: NOTHING });
    splices.push(replacing(entry.extent, change?.extent ?? NOTHING));
    growth += (change?.extent.size ?? 0) - entry.extent.size;
  }
  const newDirectory = spliced(sourceOf(headers), cuts);
  const end = endSplices(zip, -cuts.length, growth, newDirectory.size - directory.size);
  return spliced(file, [...splices, replacing(directory, newDirectory), ...end]);
}

function endSplices(
  { end, directory }: Zip,
  moreEntries: number,
  bodyGrowth: number,
  directoryGrowth: number,
): Splice[] {
  return [
    ...end.counts.map((field) => moved(field, moreEntries)),
    ...end.directorySizes.map((field) => moved(field, directoryGrowth)),
    ...end.offsets.map((field) => moved(field, bodyGrowth + (field.value > directory.offset ? directoryGrowth : 0))),
  ].map(spliceOf);
}

/** Reads the result as any archive is read. */
export async function requireFaithful(
  zip: Zip,
  changes: Changes,
  result: ByteSource,
  codec: Codec,
  added = 0,
): Promise<Zip> {
  const reopened = await openZip(result, { codec, budget: new Budget(), isPackage: false });
  const { entries } = reopened;
  const kept = zip.entries.filter((entry) => changes.get(entry) !== null);
  if (entries.length !== kept.length + added) throw badArchive("It could not be packed again with all its entries.");
  for (const [index, before] of kept.entries()) {
    if (!isAsMeant(before.records(), (entries[index] as ZipEntry).records(), changes.get(before), codec))
      throw harmed(before);
  }
  return reopened;
}

function isAsMeant(
  before: EntryRecords,
  after: EntryRecords,
  change: Repacked | null | undefined,
  codec: Codec,
): boolean {
  const fixedParts = ({ central, local, extent }: EntryRecords): ByteSource[] => [
    blanked(central.region, [central.localOffset, ...(change ? SUMS.map((sum) => central[sum]) : [])]),
    change
      ? blanked(
          local.region,
          SUMS.map((sum) => local[sum]),
        )
      : extent,
  ];
  const now = fixedParts(after);
  if (!fixedParts(before).every((part, index) => sameContent(part, now[index] as ByteSource))) return false;
  if (!change) return true;
  return (
    SUMS.every((sum) => after.central[sum].value === change.sums[sum]) &&
    codec.crc32(readBytes(after.data)) === change.packedCrc32
  );
}

function harmed({ name }: Entry): Error {
  return badArchive(`It could not be packed again without harm to "${name}".`);
}

/** A local header whose sums follow the data has zeros for those that its writer did not know yet. They stay. */
function sumsBesideData(records: EntryRecords, sums: SumValues): Patch[] {
  const { central, local, descriptor } = records;
  return SUMS.flatMap((sum) =>
    [local[sum], descriptor?.[sum]].flatMap((field) =>
      field?.value === central[sum].value ? holding(field, sums[sum]) : [],
    ),
  );
}

function moved(field: Field, by: number): Patch {
  return holding(field, field.value + by);
}

function holding(field: Field, value: number): Patch {
  if (value >= 2 ** (8 * field.size))
    throw overLimit("It would grow beyond the 4 GiB or the 65,535 entries of a zip archive without Zip64");
  return { offset: field.offset, bytes: uint32s(value, value / 2 ** 32).subarray(0, field.size) };
}

function spliceOf({ offset, bytes }: Patch): Splice {
  return { offset, size: bytes.length, content: bytes };
}

function replacing({ offset, size }: ByteRange, content: Splice["content"]): Splice {
  return { offset, size, content };
}

function blanked(region: Region, fields: readonly Field[]): ByteSource {
  return patched(
    region,
    fields.map(({ offset, size }) => ({ offset: offset - region.offset, bytes: new Uint8Array(size) })),
  );
}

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
import { Budget, badArchive, type Entry, overLimit, unpack } from "./archive.js";
import type { Codec } from "./codec.js";
import { openZip, type Zip, type ZipEntry } from "./zip.js";
import { type EntryRecords, type Field, plainHeaders, SUMS } from "./zip-records.js";

/** New content by entry. Null removes one. */
export type Changes = ReadonlyMap<Entry, Uint8Array | null>;

/** A view of the original, which has been opened again and compared with it. */
export async function patchZip(zip: Zip, changes: Changes, codec: Codec): Promise<Zip> {
  return requireFaithful(zip, changes, await patchedZip(zip, changes, codec), codec);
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
export async function patchedZip(zip: Zip, changes: Changes, codec: Codec): Promise<ByteSource> {
  const splices: Splice[] = [];
  const directoryPatches: Patch[] = [];
  let growth = 0;
  for (const entry of zip.entries.toSorted((a, b) => a.records.extent.offset - b.records.extent.offset)) {
    const { central, extent, data } = entry.records;
    const content = changes.get(entry);
    directoryPatches.push(moved(central.localOffset, growth));
    if (content === null) {
      splices.push(replacing(extent, new Uint8Array()));
      growth -= extent.size;
    } else if (content) {
      const packed = entry.content?.isDeflated ? await codec.deflate(content) : content;
      const sums = { crc32: codec.crc32(content), packedSize: packed.length, size: content.length };
      directoryPatches.push(...SUMS.map((sum) => holding(central[sum], sums[sum])));
      splices.push(replacing(data, packed), ...sumsBesideData(entry.records, sums).map(spliceOf));
      growth += packed.length - data.size;
    }
  }

  const removed = zip.entries
    .filter((entry) => changes.get(entry) === null)
    .map(({ records }) => records.central.region);
  const directory = patchedDirectory(zip, directoryPatches, removed);
  const end = endSplices(zip, -removed.length, growth, directory.size - zip.directory.size);
  return spliced(zip.file, [...splices, replacing(zip.directory, directory), ...end]);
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
    if (!(await isAsMeant(before, entries[index] as ZipEntry, changes.get(before), codec)))
      throw badArchive(`It could not be packed again without harm to "${before.name}".`);
  }
  return reopened;
}

async function isAsMeant(
  before: ZipEntry,
  after: ZipEntry,
  content: Uint8Array | null | undefined,
  codec: Codec,
): Promise<boolean> {
  const fixedParts = ({ records: { central, local, extent } }: ZipEntry): ByteSource[] => [
    blanked(central.region, [central.localOffset, ...(content ? SUMS.map((sum) => central[sum]) : [])]),
    content
      ? blanked(
          local.region,
          SUMS.map((sum) => local[sum]),
        )
      : extent,
  ];
  const now = fixedParts(after);
  const isKept = fixedParts(before).every((part, index) => sameContent(part, now[index] as ByteSource));
  return isKept && (!content || equalBytes(await unpack(after, codec), content));
}

/** A local header whose sums follow the data has zeros for those that its writer did not know yet. They stay. */
function sumsBesideData(records: EntryRecords, sums: Record<(typeof SUMS)[number], number>): Patch[] {
  const { central, local, descriptor } = records;
  return SUMS.flatMap((sum) =>
    [local[sum], descriptor?.[sum]].flatMap((field) =>
      field?.value === central[sum].value ? holding(field, sums[sum]) : [],
    ),
  );
}

function patchedDirectory({ file, directory }: Zip, patches: readonly Patch[], removed: ByteRange[]): ByteSource {
  const bytes = readBytes(file, directory);
  for (const patch of patches) bytes.set(patch.bytes, patch.offset - directory.offset);
  const cuts = removed.map(({ offset, size }) =>
    replacing({ offset: offset - directory.offset, size }, new Uint8Array()),
  );
  return spliced(sourceOf(bytes), cuts);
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

// The PE writer. Every old address keeps its meaning; only file offsets move.
import { type ByteSource, endOf, joined, overlap, type Patch, patched, spliced } from "../base/byte-source.js";
import { concatBytes, uint16, uint32s } from "../base/bytes.js";
import { encodeUtf8 } from "../base/encodings.js";
import { cannotRewrite } from "../base/errors.js";
import { alignUp, padding } from "../base/region.js";
import { HEADER_FIELDS, type PeImage, SECTION_HEADER_SIZE, zeroed } from "./image.js";

const NAME = ".sn\0\0\0\0\0";
const READ_ONLY_DATA = 0x40000040;
const PAGE_SIZE = 0x1000;
const MAX_FILE_ALIGNMENT = 0x10000;
/** The most that the Windows loader takes. */
const MAX_SECTIONS = 96;
const SECTION_POINTER = 20;
const DEBUG_ENTRY = { size: 28, pointerToRawData: 24 } as const;

/** The address that an appended section gets. */
export function nextSectionAddress(image: PeImage): number {
  const ends = image.sections.map(
    ({ virtualAddress, virtualSize, raw }) => virtualAddress + Math.max(virtualSize, raw.size),
  );
  return alignUp(Math.max(0, ...ends), alignments(image).section);
}

/** `body` is the image's file, perhaps with changes that keep its length. The checksum is left for the caller. */
export function appendSection(image: PeImage, body: ByteSource, content: ByteSource): ByteSource {
  if (image.sections.length >= MAX_SECTIONS) throw cannotRewrite("It has as many sections as a file may have.");
  const alignment = alignments(image);
  const headersEnd = Math.min(...image.sections.filter(({ raw }) => raw.size > 0).map(({ raw }) => raw.offset));
  const sizeOfHeaders = Math.max(
    field(image, "sizeOfHeaders"),
    alignUp(endOf(image.sectionTable) + SECTION_HEADER_SIZE, alignment.file),
  );
  const growth = alignUp(Math.max(0, sizeOfHeaders - headersEnd), alignment.file);
  if (image.sections.some(({ virtualAddress }) => virtualAddress < sizeOfHeaders)) {
    throw cannotRewrite("Its headers are full, and its first section leaves them no room to grow.");
  }

  const gap = padding(image.sectionsEnd, alignment.file);
  const section = joined([gap, content, padding(content.size, alignment.file)]);
  const [address, rawSize] = [nextSectionAddress(image), section.size - gap.length];
  const sizeOfImage = alignUp(address + content.size, alignment.section);
  if (Math.max(sizeOfImage, body.size + growth + section.size) >= 2 ** 32) throw cannotRewrite("It would pass 4 GiB.");
  const moved = (offset: number): number =>
    offset < headersEnd ? offset : offset + growth + (offset < image.sectionsEnd ? 0 : section.size);

  const updated = patched(body, [
    ...fileOffsetFields(image).map((offset) => ({ offset, bytes: uint32s(moved(image.file.u32(offset))) })),
    ...clearedForNewHeader(image),
    fieldPatch(image, "numberOfSections", uint16(image.sections.length + 1)),
    fieldPatch(image, "sizeOfInitializedData", uint32s(field(image, "sizeOfInitializedData") + rawSize)),
    fieldPatch(image, "sizeOfImage", uint32s(sizeOfImage)),
    fieldPatch(image, "sizeOfHeaders", uint32s(sizeOfHeaders)),
  ]);
  const grown = spliced(updated, [
    { offset: headersEnd, size: 0, content: new Uint8Array(growth) },
    { offset: image.sectionsEnd, size: 0, content: section },
  ]);
  const pointer = image.sectionsEnd + growth + gap.length;
  const header = concatBytes([
    encodeUtf8(NAME),
    uint32s(content.size, address, rawSize, pointer, 0, 0, 0, READ_ONLY_DATA),
  ]);
  return patched(grown, [{ offset: endOf(image.sectionTable), bytes: header }]);
}

function alignments(image: PeImage): { file: number; section: number } {
  const [file, section] = [field(image, "fileAlignment"), field(image, "sectionAlignment")];
  const isPowerOfTwo = (value: number): boolean => value > 0 && (value & (value - 1)) === 0;
  // Below a page, addresses must equal file offsets, and those are about to move.
  if (isPowerOfTwo(file) && isPowerOfTwo(section) && section >= PAGE_SIZE && file <= MAX_FILE_ALIGNMENT)
    return { file, section };
  throw cannotRewrite("Its sections are aligned in a way that allows no new one.");
}

/** Where the file holds an offset into itself. */
function fileOffsetFields(image: PeImage): number[] {
  const debug = image.directory("debug");
  const entries = debug && image.regionAt("the debug directory", debug);
  const each = (start: number, count: number, step: number): number[] =>
    Array.from({ length: count }, (_, index) => start + index * step);
  return [
    image.ntHeaders.offset + HEADER_FIELDS.pointerToSymbolTable,
    ...(image.directory("certificates") ? [image.directoryEntry("certificates").offset] : []),
    ...each(image.sectionTable.offset + SECTION_POINTER, image.sections.length, SECTION_HEADER_SIZE),
    ...(entries
      ? each(
          entries.offset + DEBUG_ENTRY.pointerToRawData,
          Math.floor(entries.size / DEBUG_ENTRY.size),
          DEBUG_ENTRY.size,
        )
      : []),
  ];
}

/** Bound imports may lie where the new header goes. They are only a cache, which the loader does without. */
function clearedForNewHeader(image: PeImage): Patch[] {
  const place = { offset: endOf(image.sectionTable), size: SECTION_HEADER_SIZE };
  const inTheWay = image
    .loadedDirectories()
    .filter((used) => used && overlap({ offset: used.rva, size: used.size }, place));
  if (inTheWay.length === 0) return [];
  if (inTheWay.length === 1 && inTheWay[0]?.rva === image.directory("boundImport")?.rva) {
    return [zeroed(image.directoryEntry("boundImport"))];
  }
  throw cannotRewrite("It keeps data where a new section header must go.");
}

function field(image: PeImage, name: keyof typeof HEADER_FIELDS): number {
  return image.ntHeaders.u32(HEADER_FIELDS[name]);
}

function fieldPatch(image: PeImage, name: keyof typeof HEADER_FIELDS, bytes: Uint8Array): Patch {
  return { offset: image.ntHeaders.offset + HEADER_FIELDS[name], bytes };
}

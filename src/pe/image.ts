// The headers of a PE file (ECMA-335 II.25, and Microsoft's "PE Format").
import { type ByteRange, type ByteSource, endOf, type Patch } from "../base/byte-source.js";
import { malformed } from "../base/errors.js";
import { Region } from "../base/region.js";

const DOS_SIGNATURE = 0x5a4d;
const PE_SIGNATURE = 0x4550;
export const PE32 = 0x10b;
export const PE32_PLUS = 0x20b;
const OPTIONAL_HEADER = 24;
const WRITABLE = 0x80000000;
/** Among the file's characteristics. */
export const IS_DLL = 0x2000;
export const SECTION_HEADER_SIZE = 40;

/** From the start of the NT headers. They are the same in PE32 and PE32+. */
export const HEADER_FIELDS = {
  machine: 4,
  numberOfSections: 6,
  pointerToSymbolTable: 12,
  sizeOfOptionalHeader: 20,
  characteristics: 22,
  sizeOfInitializedData: OPTIONAL_HEADER + 8,
  sectionAlignment: OPTIONAL_HEADER + 32,
  fileAlignment: OPTIONAL_HEADER + 36,
  sizeOfImage: OPTIONAL_HEADER + 56,
  sizeOfHeaders: OPTIONAL_HEADER + 60,
  checksum: OPTIONAL_HEADER + 64,
} as const;

export const DIRECTORIES = {
  imports: 1,
  resources: 2,
  certificates: 4,
  relocations: 5,
  debug: 6,
  boundImport: 11,
  importAddresses: 12,
  cliHeader: 14,
} as const;
type DirectoryName = keyof typeof DIRECTORIES;

export interface DataDirectory {
  readonly rva: number;
  readonly size: number;
}

export interface Section {
  readonly virtualSize: number;
  readonly virtualAddress: number;
  /** PointerToRawData and SizeOfRawData. */
  readonly raw: Region;
  readonly isWritable: boolean;
}

/** A file as it is laid out in memory. */
export interface AddressSpace {
  /** The file's bytes for a range of addresses, which must lie within one section's data. */
  regionAt(name: string, directory: DataDirectory): Region;
}

export class PeImage implements AddressSpace {
  readonly source: ByteSource;
  readonly file: Region;
  readonly isPe32Plus: boolean;
  /** The signature, the COFF header and the optional header with all sixteen directories. */
  readonly ntHeaders: Region;
  readonly sectionTable: Region;
  readonly sections: readonly Section[];

  constructor(source: ByteSource) {
    this.source = source;
    this.file = new Region(source, "the file");
    const start = findNtHeaders(this.file);
    const magic = this.file.part("the PE header", start, OPTIONAL_HEADER + 2).u16(OPTIONAL_HEADER);
    if (magic !== PE32 && magic !== PE32_PLUS) throw malformed("Its optional header is neither PE32 nor PE32+.");
    this.isPe32Plus = magic === PE32_PLUS;
    this.ntHeaders = this.file.part("the PE header", start, this.isPe32Plus ? 264 : 248);

    const numberOfSections = this.ntHeaders.u16(HEADER_FIELDS.numberOfSections);
    const sizeOfOptionalHeader = this.ntHeaders.u16(HEADER_FIELDS.sizeOfOptionalHeader);
    const tableStart = start + OPTIONAL_HEADER + sizeOfOptionalHeader;
    this.sectionTable = this.file.part("the section table", tableStart, numberOfSections * SECTION_HEADER_SIZE);
    this.sections = Array.from({ length: numberOfSections }, (_, index) => this.#readSection(index));
  }

  get checksumField(): ByteRange {
    return { offset: this.ntHeaders.offset + HEADER_FIELDS.checksum, size: 4 };
  }

  /** Where the overlay starts, if the file goes on. */
  get sectionsEnd(): number {
    return this.sections.reduce((end, { raw }) => Math.max(end, endOf(raw)), endOf(this.sectionTable));
  }

  directoryEntry(name: DirectoryName): ByteRange {
    return { offset: this.#directories + DIRECTORIES[name] * 8, size: 8 };
  }

  hasDirectoryEntry(name: DirectoryName): boolean {
    return DIRECTORIES[name] < this.#directoryCount;
  }

  /** Undefined if the file has no such directory. */
  directory(name: DirectoryName): DataDirectory | undefined {
    return this.#directory(DIRECTORIES[name]);
  }

  /** Every directory but that of the certificates, which holds a file offset and is never loaded. */
  loadedDirectories(): (DataDirectory | undefined)[] {
    return Array.from({ length: 16 }, (_, index) =>
      index === DIRECTORIES.certificates ? undefined : this.#directory(index),
    );
  }

  regionAt(name: string, directory: DataDirectory): Region {
    return regionInSections(this.sections, name, directory);
  }

  /** Where sections share bytes or addresses, what is hashed need not be what is loaded. The runtime refuses it too. */
  requireSeparateSections(): void {
    const headers = { offset: 0, size: Math.max(endOf(this.ntHeaders), endOf(this.sectionTable)) };
    const inFile = [headers, ...this.sections.map(({ raw }) => raw)];
    const inMemory = this.sections.map(({ virtualAddress, raw }) => ({ offset: virtualAddress, size: raw.size }));
    if (anyOverlap(inFile) || anyOverlap(inMemory)) throw malformed("Its sections overlap each other or the headers.");
  }

  get #directories(): number {
    return endOf(this.ntHeaders) - 16 * 8;
  }

  /** NumberOfRvaAndSizes. */
  get #directoryCount(): number {
    return this.file.u32(this.#directories - 4);
  }

  #directory(index: number): DataDirectory | undefined {
    return index < this.#directoryCount ? directoryAt(this.file, this.#directories + index * 8) : undefined;
  }

  #readSection(index: number): Section {
    const at = index * SECTION_HEADER_SIZE;
    const table = this.sectionTable;
    const size = table.u32(at + 16);
    // A section with no data may hold any pointer.
    const raw = this.file.part(`section ${index + 1}`, size === 0 ? 0 : table.u32(at + 20), size);
    return {
      virtualSize: table.u32(at + 8),
      virtualAddress: table.u32(at + 12),
      raw,
      isWritable: (table.u32(at + 36) & WRITABLE) !== 0,
    };
  }
}

export function regionInSections(
  sections: readonly Pick<Section, "virtualAddress" | "raw">[],
  name: string,
  { rva, size }: DataDirectory,
): Region {
  const section = sections.find(
    ({ virtualAddress, raw }) => rva >= virtualAddress && rva + size <= virtualAddress + raw.size,
  );
  if (!section) throw malformed(`It is damaged: ${name} lies outside its sections.`);
  return section.raw.part(name, rva - section.virtualAddress, size);
}

export function directoryAt(region: Region, at: number): DataDirectory | undefined {
  const rva = region.u32(at);
  const size = region.u32(at + 4);
  return rva === 0 || size === 0 ? undefined : { rva, size };
}

export function zeroed({ offset, size }: ByteRange): Patch {
  return { offset, bytes: new Uint8Array(size) };
}

/** By its first bytes alone. */
export function isPeFile(source: ByteSource): boolean {
  return startsWithMz(new Region(source, "the file"));
}

function startsWithMz(file: Region): boolean {
  return file.size >= 2 && file.u16(0) === DOS_SIGNATURE;
}

function findNtHeaders(file: Region): number {
  if (file.size === 0) throw malformed("It is empty.");
  if (!startsWithMz(file)) throw malformed("It is not a PE file: it does not start with MZ.");
  const start = file.part("the DOS header", 0, 64).u32(60);
  if (file.part("the PE header", start, 4).u32(0) !== PE_SIGNATURE) {
    throw malformed("It is not a PE file: it has no PE signature.");
  }
  return start;
}

export function anyOverlap(ranges: readonly ByteRange[]): boolean {
  let end = 0;
  for (const range of ranges.filter(({ size }) => size > 0).sort((a, b) => a.offset - b.offset)) {
    if (range.offset < end) return true;
    end = endOf(range);
  }
  return false;
}

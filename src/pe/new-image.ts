// The PE file around a new assembly (ECMA-335 II.25).
import { type ByteSource, joined, sourceOf, zeros } from "../base/byte-source.js";
import { ByteWriter } from "../base/byte-writer.js";
import { encodeUtf8, fromHex } from "../base/encodings.js";
import { StrongNameError } from "../base/errors.js";
import { alignUp, padding } from "../base/region.js";
import { CLI_HEADER_SIZE, STRONG_NAME_SIGNED } from "./cli-header.js";
import { type DataDirectory, DIRECTORIES, IS_DLL, PE32, PE32_PLUS, SECTION_HEADER_SIZE } from "./image.js";
import { PLATFORMS, type Platform } from "./platform.js";
import { type Win32Resource, writeWin32Resources } from "./win32-resources.js";

export interface ImageOptions {
  readonly platform: Platform;
  readonly target: "library" | "exe" | "winexe";
  readonly baseAddress?: number | undefined;
  /** A MethodDef token. */
  readonly entryPoint?: number | undefined;
  readonly win32Resources: readonly Win32Resource[];
  readonly slotSize?: number;
  /** Sets the signed flag over the empty slot. */
  readonly isPublicSigned?: boolean;
}

export interface ManagedParts {
  /** Method bodies and field data, to lie at `CODE_ADDRESS`. */
  readonly code: Uint8Array;
  readonly resources: ByteSource;
  readonly metadata: ByteSource;
}

interface NewSection {
  readonly name: keyof typeof SECTION_FLAGS;
  readonly address: number;
  readonly content: ByteSource;
}

interface StartupStub {
  readonly bytes: Uint8Array;
  readonly imports: DataDirectory;
  /** Addresses: of the imported function's name, of the jump, and of what the loader relocates. */
  readonly importName: number;
  readonly entry: number;
  readonly operand: number;
}

type Directories = Partial<Record<keyof typeof DIRECTORIES, DataDirectory>>;

const [SECTION_ALIGNMENT, FILE_ALIGNMENT] = [0x2000, 0x200];
const TEXT_ADDRESS = SECTION_ALIGNMENT;
const IAT_SIZE = 8;
export const CODE_ADDRESS = TEXT_ADDRESS + IAT_SIZE + CLI_HEADER_SIZE;
/** Loaders take offsets as signed numbers. */
const MAX_IMAGE_SIZE = 2 ** 31 - SECTION_ALIGNMENT;
const SECTION_FLAGS = { ".text": 0x60000020, ".rsrc": 0x40000040, ".reloc": 0x42000040 } as const;
const FILE_FLAGS = { executable: 0x2, largeAddressAware: 0x20, is32Bit: 0x100 } as const;
/** Dynamic base, NX compatible, no SEH, and terminal server aware. */
const DLL_CHARACTERISTICS = 0x8540;
const SUBSYSTEMS = { library: 3, exe: 3, winexe: 2 } as const;
/** Each jumps through the address that follows it. An odd entry point means Thumb: `ldr r12, [pc, #4]; ldr pc, [r12]`. */
const JUMPS = {
  x86: { code: [0, 0, 0xff, 0x25], entry: 2 },
  thumb: { code: [0xdf, 0xf8, 0x04, 0xc0, 0xdc, 0xf8, 0x00, 0xf0], entry: 1 },
} as const;
const NOWHERE: DataDirectory = { rva: 0, size: 0 };

/** II.25.2.1 fixes every byte of it. */
const DOS_HEADER = [
  fromHex(`4d5a90000300000004000000ffff0000b80000000000000040${"00".repeat(35)}800000000e1fba0e00b409cd21b8014ccd21`),
  encodeUtf8("This program cannot be run in DOS mode.\r\r\n$\0\0\0\0\0\0\0"),
];

export function writeImage(parts: ManagedParts, options: ImageOptions, timeStamp: number): ByteSource {
  const baseAddress = options.baseAddress ?? defaultBaseAddress(options);
  const { content, directories, stub } = writeText(parts, options, baseAddress);
  const sections: NewSection[] = [{ name: ".text", address: TEXT_ADDRESS, content }];
  const addSection = (name: NewSection["name"], write: (address: number) => Uint8Array): DataDirectory => {
    const address = imageSize(sections);
    const bytes = write(address);
    sections.push({ name, address, content: sourceOf(bytes) });
    return { rva: address, size: bytes.length };
  };
  if (options.win32Resources.length > 0)
    directories.resources = addSection(".rsrc", (address) => writeWin32Resources(options.win32Resources, address));
  if (stub) directories.relocations = addSection(".reloc", () => relocationOf(stub.operand));
  if (imageSize(sections) > MAX_IMAGE_SIZE)
    throw new StrongNameError(
      "invalid-argument",
      "The assembly would pass 2 GiB.",
      "Link large files, and embed none.",
    );

  const headers = writeHeaders(
    { ...options, baseAddress, timeStamp, stubAddress: stub?.entry ?? 0 },
    sections,
    directories,
  );
  return joined([
    headers,
    ...sections.flatMap((section) => [section.content, padding(section.content.size, FILE_ALIGNMENT)]),
  ]);
}

/** Windows on ARM64 loads nothing below 4 GiB. */
function defaultBaseAddress({ platform, target }: ImageOptions): number {
  if (platform === "arm64") return target === "library" ? 0x180000000 : 0x140000000;
  return target === "library" ? 0x10000000 : 0x400000;
}

function imageSize(sections: readonly NewSection[]): number {
  return Math.max(...sections.map(({ address, content }) => alignUp(address + content.size, SECTION_ALIGNMENT)));
}

function writeText(
  { code, resources, metadata }: ManagedParts,
  options: ImageOptions,
  baseAddress: number,
): { content: ByteSource; directories: Directories; stub: StartupStub | undefined } {
  const pieces: (ByteSource | Uint8Array)[] = [code];
  let end = CODE_ADDRESS + code.length;
  const place = (piece: ByteSource): DataDirectory => {
    if (piece.size === 0) return NOWHERE;
    const rva = alignUp(end, 8);
    pieces.push(zeros(rva - end), piece);
    end = rva + piece.size;
    return { rva, size: piece.size };
  };
  const [slotAt, resourcesAt, metadataAt] = [place(zeros(options.slotSize ?? 0)), place(resources), place(metadata)];
  const { isPe32Plus, cliFlags } = PLATFORMS[options.platform];
  const stub = isPe32Plus ? undefined : startupStub(alignUp(end, 8), options, baseAddress);
  if (stub) place(sourceOf(stub.bytes));

  const head = new ByteWriter().u32(stub?.importName ?? 0, 0);
  head.u32(CLI_HEADER_SIZE).u16(2, 5).u32(metadataAt.rva, metadataAt.size);
  head.u32(cliFlags | (options.isPublicSigned ? STRONG_NAME_SIGNED : 0), options.entryPoint ?? 0);
  head.u32(resourcesAt.rva, resourcesAt.size, slotAt.rva, slotAt.size).zeros(4 * 8);
  const directories: Directories = {
    cliHeader: { rva: TEXT_ADDRESS + IAT_SIZE, size: CLI_HEADER_SIZE },
    ...(stub && { imports: stub.imports, importAddresses: { rva: TEXT_ADDRESS, size: IAT_SIZE } }),
  };
  return { content: joined([head.written(), ...pieces]), directories, stub };
}

/** The one import, and a jump to it (II.25.3.1). No 64-bit Windows needs them. */
function startupStub(address: number, { target, platform }: ImageOptions, baseAddress: number): StartupStub {
  const [lookupTable, importName, fileName] = [address + 40, address + 48, address + 62];
  const stub = new ByteWriter().u32(lookupTable, 0, 0, fileName, TEXT_ADDRESS).zeros(20).u32(importName, 0);
  stub.u16(0).bytes(encodeUtf8(`_Cor${target === "library" ? "Dll" : "Exe"}Main\0mscoree.dll\0`));
  const imports = { rva: address, size: stub.size };
  const jump = JUMPS[platform === "arm" ? "thumb" : "x86"];
  const start = address + stub.align(4).size;
  const operand = address + stub.bytes(jump.code).size;
  return {
    bytes: stub.u32(baseAddress + TEXT_ADDRESS).written(),
    imports,
    importName,
    entry: start + jump.entry,
    operand,
  };
}

/** One block with one IMAGE_REL_BASED_HIGHLOW. */
function relocationOf(address: number): Uint8Array {
  const inPage = address % 0x1000;
  return new ByteWriter()
    .u32(address - inPage, 12)
    .u16(0x3000 | inPage, 0)
    .written();
}

function writeHeaders(
  image: ImageOptions & { baseAddress: number; timeStamp: number; stubAddress: number },
  sections: readonly NewSection[],
  directories: Directories,
): Uint8Array {
  const { platform, target } = image;
  const { machine, isPe32Plus } = PLATFORMS[platform];
  const headers = new ByteWriter();
  const addresses = (...values: number[]): ByteWriter => (isPe32Plus ? headers.u64(...values) : headers.u32(...values));
  const [codeSize = 0, ...dataSizes] = sections.map(({ content }) => alignUp(content.size, FILE_ALIGNMENT));
  const width = platform === "anycpu" || platform === "x86" ? FILE_FLAGS.is32Bit : FILE_FLAGS.largeAddressAware;
  // No Windows before 8 runs on ARM.
  const subsystemVersion = platform.startsWith("arm") ? [6, 2] : [4, 0];

  for (const part of DOS_HEADER) headers.bytes(part);
  headers.bytes(encodeUtf8("PE\0\0")).u16(machine, sections.length).u32(image.timeStamp, 0, 0);
  headers.u16(isPe32Plus ? 240 : 224, FILE_FLAGS.executable | width | (target === "library" ? IS_DLL : 0));

  headers.u16(isPe32Plus ? PE32_PLUS : PE32).u8(11, 0);
  headers.u32(
    codeSize,
    dataSizes.reduce((sum, size) => sum + size, 0),
    0,
    image.stubAddress,
    TEXT_ADDRESS,
  );
  if (!isPe32Plus) headers.u32(sections[1]?.address ?? 0);
  addresses(image.baseAddress)
    .u32(SECTION_ALIGNMENT, FILE_ALIGNMENT)
    .u16(4, 0, 0, 0, ...subsystemVersion);
  headers.u32(0, imageSize(sections), FILE_ALIGNMENT, 0).u16(SUBSYSTEMS[target], DLL_CHARACTERISTICS);
  // The stack and the heap, reserved and committed.
  addresses(...(isPe32Plus ? [0x400000, 0x4000, 0x100000, 0x2000] : [0x100000, 0x1000, 0x100000, 0x1000])).u32(0, 16);
  const table = headers.size;
  headers.zeros(16 * 8);
  for (const [name, { rva, size }] of Object.entries(directories)) {
    const at = table + 8 * DIRECTORIES[name as keyof Directories];
    headers.setU32(at, rva);
    headers.setU32(at + 4, size);
  }

  let pointer = FILE_ALIGNMENT;
  for (const { name, address, content } of sections) {
    const rawSize = alignUp(content.size, FILE_ALIGNMENT);
    headers.bytes(encodeUtf8(name.padEnd(8, "\0"))).u32(content.size, address, rawSize, pointer);
    headers.zeros(SECTION_HEADER_SIZE - 28).u32(SECTION_FLAGS[name]);
    pointer += rawSize;
  }
  return headers.align(FILE_ALIGNMENT).written();
}

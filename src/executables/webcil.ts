// Webcil, the form in which Blazor ships an assembly: its sections without the PE headers, mostly within a WebAssembly
// module. The format is in docs/design/mono/webcil.md of dotnet/runtime.
import { type ByteSource, occurrences } from "../base/byte-source.js";
import { fromLatin1 } from "../base/encodings.js";
import { malformed } from "../base/errors.js";
import { Region } from "../base/region.js";
import { type CliHeader, readCliHeaderAt } from "../pe/cli-header.js";
import { type AddressSpace, regionInSections } from "../pe/image.js";
import { magicOf } from "./native-image.js";

const WEBCIL_MAGIC = 0x4c496257;
const WASM_MAGIC = 0x6d736100;
/** By the major version. */
const HEADER_SIZES = [28, 32];
const SECTION_HEADER_SIZE = 16;
const WASM = {
  headerSize: 8,
  exportSection: 7,
  dataSection: 11,
  lastSection: 13,
  passive: 1,
  inOtherMemory: 2,
} as const;
const MAX_WASM_SECTIONS = 1000;

export interface Webcil {
  readonly image: AddressSpace;
  readonly cliHeader: CliHeader;
}

/** "native" for any other WebAssembly module, and undefined for any other format. */
export function readWebcil(source: ByteSource): Webcil | "native" | undefined {
  const file = new Region(source, "the file");
  if (magicOf(file) === WEBCIL_MAGIC) return readPayload(file);
  if (magicOf(file) !== WASM_MAGIC) return undefined;

  const sections = readWasmSections(file);
  const [exports, data] = [sections.get(WASM.exportSection), sections.get(WASM.dataSection)];
  if (!exports || occurrences(exports, fromLatin1("webcilVersion")).next().done) return "native";
  const payload = data && secondSegment(new WasmReader(data));
  if (!payload || magicOf(payload) !== WEBCIL_MAGIC) throw malformed("It is a Webcil module with no assembly in it.");
  return readPayload(payload);
}

function readPayload(payload: Region): Webcil {
  const headerSize = HEADER_SIZES[payload.u16(4)];
  if (!headerSize) throw malformed(`It is Webcil of version ${payload.u16(4)}, which this sn does not know.`);
  const sections = Array.from({ length: payload.u16(8) }, (_, index) => {
    const at = headerSize + index * SECTION_HEADER_SIZE;
    const raw = payload.part(`section ${index + 1}`, payload.u32(at + 12), payload.u32(at + 8));
    return { virtualAddress: payload.u32(at + 4), raw };
  });
  const image: AddressSpace = { regionAt: (name, directory) => regionInSections(sections, name, directory) };
  return { image, cliHeader: readCliHeaderAt(image, payload.u32(12)) };
}

function readWasmSections(file: Region): Map<number, Region> {
  if (file.u32(4) !== 1) throw malformed("It is not a WebAssembly module of version 1.");
  const reader = new WasmReader(file.part("the module", WASM.headerSize));
  const sections = new Map<number, Region>();
  for (let count = 0; !reader.isAtEnd; count++) {
    const id = reader.number();
    if (id > WASM.lastSection || count === MAX_WASM_SECTIONS) throw malformed("Its WebAssembly sections are damaged.");
    sections.set(id, reader.sized("a section"));
  }
  return sections;
}

/** The first holds the size of the second. */
function secondSegment(reader: WasmReader): Region | undefined {
  const segment = (): Region => {
    const mode = reader.number();
    if (mode === WASM.inOtherMemory) reader.number();
    // An active segment has its address: an instruction, its operand and `end`.
    if (mode !== WASM.passive) for (let word = 0; word < 3; word++) reader.number();
    return reader.sized("a data segment");
  };
  return reader.number() < 2 ? undefined : [segment(), segment()][1];
}

class WasmReader {
  readonly #region: Region;
  #at = 0;

  constructor(region: Region) {
    this.#region = region;
  }

  get isAtEnd(): boolean {
    return this.#at === this.#region.size;
  }

  /** LEB128, of 32 bits. */
  number(): number {
    let value = 0;
    for (let shift = 0; shift < 32; shift += 7) {
      const byte = this.#region.u8(this.#at++);
      value += (byte & 0x7f) * 2 ** shift;
      if (byte < 0x80) return value;
    }
    throw malformed("A number in its WebAssembly module has no end.");
  }

  sized(name: string): Region {
    const size = this.number();
    this.#at += size;
    return this.#region.part(name, this.#at - size, size);
  }
}

// The shared pools of an MSFT type library: names, GUIDs, values, type descriptions and imports.
// Each is found by an offset, of which -1 is none. Any number of members may share an entry, so each is read once.
import { reversed } from "../base/bytes.js";
import { toHex } from "../base/encodings.js";
import { malformed, StrongNameError } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { ansiDecoder } from "./code-pages.js";
import {
  type CustomData,
  type LibraryImport,
  type TypeDescription,
  type TypeReference,
  type Value,
  VT,
} from "./model.js";

export const NONE = 0xffffffff;
export const TYPE_SIZE = 100;
const PACKED = 0x80000000;
const SEGMENTS = {
  types: 0,
  imports: 1,
  importedFiles: 2,
  links: 3,
  guids: 5,
  names: 7,
  descriptions: 9,
  arrays: 10,
  values: 11,
  customData: 12,
} as const;
const BY_GUID = 0x10000;
const EIGHT_BYTE_VALUES: readonly number[] = [VT.r8, VT.currency, VT.date, VT.i8, VT.ui8];
const TEXT_VALUES: readonly number[] = [VT.bstr, VT.lpstr, VT.lpwstr];
const MAX_NESTING = 64;
/** How many times its own size a file may have read, through entries that overlap or lists that share their tails. */
const BUDGET = 8;
const NO_CUSTOM_DATA: CustomData = new Map();

export class Segments {
  readonly regions: Readonly<Record<keyof typeof SEGMENTS, Region>>;
  readonly typeCount: number;
  /** By their offsets. */
  readonly imports = new Map<number, LibraryImport>();
  readonly #decode: (bytes: Uint8Array) => string;
  readonly #names = new Map<number, string>();
  readonly #values = new Map<number, Value>();
  readonly #descriptions = new Map<number, TypeDescription & { readonly depth: number }>();
  #bytesLeft: number;

  constructor(file: Region, directory: Region, typeCount: number, lcid: number) {
    const entries = Object.entries(SEGMENTS).map(([name, index]) => {
      const [offset, size] = [directory.u32(index * 16), directory.u32(index * 16 + 4)];
      return [
        name,
        file.part(
          `its table of ${name.replace(/[A-Z]/, (letter) => ` ${letter.toLowerCase()}`)}`,
          size === 0 ? 0 : offset,
          size,
        ),
      ];
    });
    this.regions = Object.fromEntries(entries);
    this.typeCount = typeCount;
    this.#decode = ansiDecoder(lcid);
    this.#bytesLeft = BUDGET * file.size;
    this.#readImportedFiles();
  }

  spend(bytes: number): void {
    this.#bytesLeft -= bytes;
    if (this.#bytesLeft < 0) throw malformed("Its lists run in a circle, or repeat far beyond its own size.");
  }

  name(offset: number): string {
    const known = this.#names.get(offset);
    if (known) return known;
    const name = this.#text(this.regions.names, offset + 12, this.regions.names.u8(offset + 8));
    if (name === "" || name.includes("\0")) throw malformed("One of its names is empty, or holds a NUL.");
    this.#names.set(offset, name);
    return name;
  }

  guid(offset: number): string {
    const part = (at: number, size: number): Uint8Array => this.regions.guids.bytes(offset + at, size);
    const parts = [reversed(part(0, 4)), reversed(part(4, 2)), reversed(part(6, 2)), part(8, 2), part(10, 6)];
    return parts.map(toHex).join("-").toUpperCase();
  }

  value(word: number): Value {
    const value = this.#values.get(word) ?? this.#readValue(word);
    this.#values.set(word, value);
    return value;
  }

  customData(first: number): CustomData {
    if (first === NONE) return NO_CUSTOM_DATA;
    const list = this.regions.customData;
    const entries = new Map<string, Value>();
    for (let at = first; at !== NONE; at = list.u32(at + 8)) {
      this.spend(12);
      entries.set(this.guid(list.u32(at)), this.value(list.u32(at + 4)));
    }
    return entries;
  }

  reference(href: number): TypeReference {
    if ((href & 3) === 0) {
      if (href % TYPE_SIZE === 0 && href / TYPE_SIZE < this.typeCount) return { id: href / TYPE_SIZE };
      throw malformed("It refers to a type that it does not have.");
    }
    const entry = this.regions.imports.part("an import", href - (href & 3), 12);
    const library = this.imports.get(entry.u32(4));
    if (!library) throw malformed("It takes a type from a library that it does not import.");
    if (entry.u32(8) === NONE) {
      const fix =
        "widl writes that when a coclass lists IUnknown or IDispatch before any interface derives from it. Move the coclass down.";
      throw new StrongNameError("malformed", `It takes a type from ${library.fileName}, and does not say which.`, fix);
    }
    return { library, id: entry.u32(0) & BY_GUID ? this.guid(entry.u32(8)) : entry.u32(8) };
  }

  description(word: number, depth = 0): TypeDescription & { readonly depth: number } {
    const known =
      depth > MAX_NESTING ? undefined : (this.#descriptions.get(word) ?? this.#readDescription(word, depth));
    if (!known || known.depth > MAX_NESTING) throw malformed("One of its types is nested in itself, or too deeply.");
    this.#descriptions.set(word, known);
    return known;
  }

  #readDescription(word: number, depth: number): TypeDescription & { readonly depth: number } {
    const { descriptions, arrays } = this.regions;
    if (word >= PACKED) return { kind: "simple", vt: word & 0xfff, depth: 0 };
    const [vt, argument] = [descriptions.u16(word) & 0xfff, descriptions.u32(word + 4)];
    if (vt === VT.userDefined) return { kind: "named", type: this.reference(argument), depth: 0 };
    if (vt !== VT.pointer && vt !== VT.safeArray && vt !== VT.array) return { kind: "simple", vt, depth: 0 };
    const of = this.description(vt === VT.array ? arrays.u32(argument) : argument, depth + 1);
    if (vt !== VT.array) return { kind: vt === VT.pointer ? "pointer" : "safeArray", of, depth: of.depth + 1 };
    const rank = arrays.u16(argument + 4);
    this.spend(8 * rank);
    const lengths = Array.from({ length: rank }, (_, index) => arrays.u32(argument + 8 + 8 * index));
    return { kind: "array", of, length: lengths.reduce((product, length) => product * length, 1), depth: of.depth + 1 };
  }

  #readValue(word: number): Value {
    const { values } = this.regions;
    const bytes = new Uint8Array(8);
    if (word >= PACKED) {
      bytes.set([word, word >> 8, word >> 16, (word >> 24) & 0x3]);
      return { vt: (word >> 26) & 0x1f, bytes };
    }
    const vt = values.u16(word);
    if (!TEXT_VALUES.includes(vt)) {
      bytes.set(values.bytes(word + 2, EIGHT_BYTE_VALUES.includes(vt) ? 8 : 4));
      return { vt, bytes };
    }
    const length = values.u32(word + 2);
    return { vt, bytes, text: length === NONE ? undefined : this.#text(values, word + 6, length) };
  }

  #readImportedFiles(): void {
    const files = this.regions.importedFiles;
    for (let at = 0; at < files.size; ) {
      // The two low bits of the length are flags.
      const length = files.u16(at + 12) >> 2;
      const version = { major: files.u16(at + 8), minor: files.u16(at + 10) };
      this.imports.set(at, {
        guid: this.guid(files.u32(at)),
        ...version,
        fileName: this.#text(files, at + 14, length),
      });
      at += (14 + length + 3) & ~3;
    }
  }

  #text(region: Region, at: number, length: number): string {
    const bytes = region.bytes(at, length);
    this.spend(length);
    return this.#decode(bytes);
  }
}

// WPF's compiled XAML: a header and then records. An AssemblyInfo record holds an assembly's full name.
import { type ByteSource, type Splice, spliced } from "../base/byte-source.js";
import { concatBytes } from "../base/bytes.js";
import { cannotRewrite } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { BinaryReader, encodeString, encodeVarint } from "./binary-format.js";

const ASSEMBLY_INFO = 28;
const DEFERABLE_CONTENT_START = 37;
const VERSIONS_SIZE = 12;

/** These records start with their size, which counts its own bytes. */
const SIZED_RECORDS = new Set([5, 6, 15, 16, 17, 18, 20, 25, 27, 28, 29, 30, 31, 32, 36, 38, 51, 52]);

/** The other records, by the size of what follows their type. */
const FIXED_RECORDS = new Map(
  Object.entries({
    0: [2, 4, 8, 10, 12, 14, 41, 42, 43, 49],
    2: [7, 9, 11, 13, 44, 46, 50],
    3: [3, 48, 55],
    4: [33, 34, 37, 45, 54, 56],
    6: [1, 35],
    8: [53],
    9: [39, 40],
  }).flatMap(([size, types]) => types.map((type) => [type, Number(size)] as const)),
);

/** Undefined if `mend` changes no name. */
export function mendBaml(baml: Region, mend: (assemblyName: string) => string): ByteSource | undefined {
  const reader = new BinaryReader(baml);
  reader.take(reader.u32() + VERSIONS_SIZE);
  const splices: Splice[] = [];
  let deferredEnd = 0;
  while (!reader.isAtEnd) {
    const type = reader.u8();
    const offset = reader.position;
    const body = reader.take(bodySize(type, reader));
    if (type === DEFERABLE_CONTENT_START) deferredEnd = Math.max(deferredEnd, reader.position + body.u32(0));
    const content = type === ASSEMBLY_INFO && mendAssemblyInfo(body, mend);
    if (!content) continue;
    // Deferred content holds offsets into itself. WPF's compiler puts these records before it.
    if (offset < deferredEnd) throw cannotRewrite(`An assembly is named within the deferred content of ${baml.name}.`);
    splices.push({ offset, size: reader.position - offset, content });
  }
  return splices.length > 0 ? spliced(baml, splices) : undefined;
}

function bodySize(type: number, reader: BinaryReader): number {
  const start = reader.position;
  if (SIZED_RECORDS.has(type)) return reader.varint() - (reader.position - start);
  const size = FIXED_RECORDS.get(type);
  if (size === undefined)
    throw cannotRewrite(`There is a BAML record of unknown type ${type} in ${reader.region.name}.`);
  return size;
}

function mendAssemblyInfo(body: Region, mend: (assemblyName: string) => string): Uint8Array | undefined {
  const reader = new BinaryReader(body);
  const id = reader.take(2).bytes();
  const name = reader.string();
  const mended = mend(name);
  if (mended === name) return undefined;
  const content = concatBytes([id, encodeString(mended), body.bytes(reader.position)]);
  let size = content.length + 1;
  while (size !== content.length + encodeVarint(size).length) size++;
  return concatBytes([encodeVarint(size), content]);
}

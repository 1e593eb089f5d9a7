// The .resources format: a header with type names, an index of entry names, and the entries' values.
import { type ByteSource, joined, type Splice, spliced } from "../base/byte-source.js";
import { concatBytes, uint32s, viewOf } from "../base/bytes.js";
import { decodeUtf16, encodeUtf8 } from "../base/encodings.js";
import { malformed } from "../base/errors.js";
import { alignUp, type Region } from "../base/region.js";
import { repeat } from "./attribute-types.js";
import { BinaryReader, encodeString } from "./binary-format.js";

const MAGIC = 0xbeefcace;
/** In version 2, these two values are a 32-bit length and then bytes. */
const BYTE_ARRAY = 0x20;
const STREAM = 0x21;
const PAD = encodeUtf8("PADPADP");

export interface ResourcesMender {
  typeName(name: string): string;
  /** Undefined to leave the entry as it is. */
  stream(entryName: string, content: Region): ByteSource | undefined;
  /** Is shown each value that is left as it is. */
  kept(entryName: string, value: Region): void;
}

interface Entry {
  readonly name: string;
  /** Where the index holds `offset`. */
  readonly pointerAt: number;
  readonly offset: number;
}

export function isResourcesFile(content: Region): boolean {
  return content.size >= 4 && content.u32(0) === MAGIC;
}

/** Undefined if nothing changes. */
export function mendResourcesFile(file: Region, mender: ResourcesMender): ByteSource | undefined {
  const reader = new BinaryReader(file, 8);
  reader.take(reader.u32());
  const [version, entryCount, typeCount] = [reader.u32(), reader.u32(), reader.u32()];
  const preamble = file.bytes(0, reader.position);
  const types = repeat(typeCount, () => reader.string());
  reader.position = alignUp(reader.position, 8);
  const lookup = reader.take(entryCount * 8);
  const dataStart = reader.u32();
  const names = reader.take(dataStart - reader.position);
  const data = file.part(file.name, dataStart);

  const entries = readEntries(lookup, names).sort((a, b) => a.offset - b.offset);
  const mendedTypes = types.map((type) => mender.typeName(type));
  const newNames = names.bytes();
  const splices: Splice[] = [];
  let shift = 0;
  for (const [index, { name, pointerAt, offset }] of entries.entries()) {
    const value = data.part(file.name, offset, (entries[index + 1]?.offset ?? data.size) - offset);
    if (value.size === 0) throw malformed(`Two entries of ${file.name} share one value.`);
    viewOf(newNames).setUint32(pointerAt, offset + shift, true);
    const isStream = version === 2 && [BYTE_ARRAY, STREAM].includes(value.u8(0));
    const old = isStream ? value.part(`${name} in ${file.name}`, 5, value.u32(1)) : undefined;
    const mended = old && mender.stream(name, old);
    if (old && mended) {
      splices.push({ offset: offset + 1, size: 4 + old.size, content: joined([uint32s(mended.size), mended]) });
      shift += mended.size - old.size;
    } else mender.kept(name, value);
  }
  if (splices.length === 0 && mendedTypes.every((type, index) => type === types[index])) return undefined;

  const header = concatBytes([preamble, ...mendedTypes.map(encodeString)]);
  const pad = PAD.subarray(0, alignUp(header.length, 8) - header.length);
  const newDataStart = header.length + pad.length + lookup.size + 4 + names.size;
  return joined([header, pad, lookup, uint32s(newDataStart), newNames, spliced(data, splices)]);
}

/** The lookup has each name's hash, and then each name's place. */
function readEntries(lookup: Region, names: Region): Entry[] {
  let nameBytes = 0;
  return Array.from({ length: lookup.size / 8 }, (_, index) => {
    const reader = new BinaryReader(names, lookup.u32(lookup.size / 2 + index * 4));
    const name = reader.take(reader.varint());
    nameBytes += name.size;
    if (nameBytes > names.size) throw malformed(`The names in ${names.name} overlap.`);
    return { name: decodeUtf16(name.bytes()), pointerAt: reader.position, offset: reader.u32() };
  });
}

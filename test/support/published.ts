// Small files of the kinds that `dotnet publish` leaves, built from their specifications. The interop suite has real ones.
import { deflateRawSync } from "node:zlib";
import { edited, fixture } from "./fixtures.js";
import { asNative, mapOf } from "./pe-map.js";
import { fields, raw } from "./zip.js";

export const BUNDLE_MARK = Buffer.from("8b1202b96a612038727b930214d7a03213f5b9e6efae3318ee3b2dce24b36aae", "hex");
/** A host's variables: no offset yet, and the mark. */
const DATA = Buffer.concat([Buffer.alloc(8), BUNDLE_MARK]);

const bigEndian = (...pairs) => Buffer.concat(pairs.map((pair) => fields(pair).reverse()));

/** One segment, which holds the mark. */
export function elf({ word = 8, isBigEndian = false, machine = 62, isWritable = true } = {}) {
  const numbers = isBigEndian ? bigEndian : fields;
  const [headerSize, entrySize] = word === 8 ? [64, 56] : [52, 32];
  const flags = [4, isWritable ? 6 : 4];
  const extent = [headerSize + entrySize, 0, 0, DATA.length, DATA.length].map((value) => [word, value]);
  return Buffer.concat([
    raw("\x7fELF"),
    fields([1, word / 4], [1, isBigEndian ? 2 : 1], [1, 1], [9, 0]),
    numbers([2, 3], [2, machine], [4, 1], [word, 0], [word, headerSize], [word, 0], [4, 0]),
    numbers([2, headerSize], [2, entrySize], [2, 1], [6, 0]),
    numbers([4, 1], ...(word === 8 ? [flags, ...extent] : [...extent, flags]), [word, 1]),
    DATA,
  ]);
}

export function machO({ word = 8, isBigEndian = false, machine = 0x100000c } = {}) {
  const numbers = isBigEndian ? bigEndian : fields;
  const [headerSize, commandSize] = word === 8 ? [32, 72] : [28, 56];
  const extent = [0, DATA.length, headerSize + commandSize, DATA.length].map((value) => [word, value]);
  return Buffer.concat([
    numbers(
      [4, word === 8 ? 0xfeedfacf : 0xfeedface],
      [4, machine],
      [4, 0],
      [4, 2],
      [4, 1],
      [4, commandSize],
      [word, 0],
    ),
    numbers([4, word === 8 ? 0x19 : 1], [4, commandSize], [16, 0], ...extent, [4, 3], [4, 3], [8, 0]),
    DATA,
  ]);
}

export function fat(slices, word = 4) {
  let offset = 8 + slices.length * (word === 4 ? 20 : 32);
  const table = slices.map(({ length }) => {
    offset += length;
    return bigEndian([8, 0], [word, offset - length], [word, length], [word, 0]);
  });
  return Buffer.concat([bigEndian([4, word === 4 ? 0xcafebabe : 0xcafebabf], [4, slices.length]), ...table, ...slices]);
}

export const peHost = () => Buffer.concat([asNative(fixture("signed-x64.dll")), DATA]);

const leb128 = (value) =>
  value < 128 ? Buffer.of(value) : Buffer.concat([Buffer.of((value & 127) | 128), leb128(value >> 7)]);
const sized = (content) => Buffer.concat([leb128(Buffer.byteLength(content)), Buffer.from(content)]);

/** An entry is [name, content], and perhaps its type. */
export function bundle(host, entries, { version = 6, isCompressed = false } = {}) {
  let offset = host.length;
  const list = (Array.isArray(entries) ? entries : Object.entries(entries)).map(([name, content, type = 0]) => {
    const data = isCompressed ? deflateRawSync(content) : Buffer.from(content);
    const packedSize = version >= 6 ? [[8, isCompressed ? data.length : 0]] : [];
    const record = Buffer.concat([
      fields([8, offset], [8, Buffer.byteLength(content)], ...packedSize, [1, type]),
      sized(name),
    ]);
    offset += data.length;
    return { data, record };
  });
  return Buffer.concat([
    edited(host, (copy) => copy.writeUInt32LE(offset, copy.indexOf(BUNDLE_MARK) - 8)),
    ...list.map(({ data }) => data),
    fields([4, version], [4, 0], [4, list.length]),
    sized("the bundle's id"),
    Buffer.alloc(version >= 2 ? 40 : 0),
    ...list.map(({ record }) => record),
  ]);
}

export function webcilPayload(assembly, version = 0) {
  const { sections, directories } = mapOf(assembly);
  const shift = 28 + 4 * version + 16 * sections.length - sections[0].offset;
  return Buffer.concat([
    raw("WbIL"),
    fields([2, version], [2, 0], [2, sections.length], [2, 0]),
    assembly.subarray(directories + 14 * 8, directories + 15 * 8),
    Buffer.alloc(8 + 4 * version),
    ...sections.map(({ rva, size, offset }) => fields([4, size], [4, rva], [4, size], [4, offset + shift])),
    assembly.subarray(sections[0].offset),
  ]);
}

/** Version 1 of the payload lies in an active segment, at the address in an imported global. */
export function webcil(assembly, version = 0) {
  const payload = webcilPayload(assembly, version);
  const section = (id, ...items) =>
    Buffer.concat([Buffer.of(id), sized(Buffer.concat([leb128(items.length), ...items]))]);
  return Buffer.concat([
    raw("\0asm\x01\0\0\0"),
    section(7, Buffer.concat([sized("webcilVersion"), Buffer.of(3, 0)])),
    section(
      11,
      Buffer.concat([Buffer.of(1), sized(fields([4, payload.length]))]),
      Buffer.concat([version === 0 ? Buffer.of(1) : Buffer.of(0, 0x23, 0, 0x0b), sized(payload)]),
    ),
  ]);
}

/** Each library is [name, type, assets]. */
export function depsJson(...libraries) {
  const by = (pick) => Object.fromEntries(libraries.map((library) => [`${library[0]}/1.0.0`, pick(library)]));
  const target = by(([name, , assets = { runtime: { [`${name}.dll`]: {} } }]) => assets);
  return Buffer.from(
    JSON.stringify({
      targets: { "net10.0": {}, "net10.0/linux-x64": target },
      libraries: by(([, type]) => ({ type })),
    }),
  );
}

// Zip archives as APPNOTE.TXT has them, written and read apart from the product.
import { crc32, deflateRawSync, inflateRawSync } from "node:zlib";

export function fields(...pairs) {
  const bytes = Buffer.alloc(pairs.reduce((length, [size]) => length + size, 0));
  let at = 0;
  for (const [size, value] of pairs) {
    bytes.writeUIntLE(value, at, Math.min(size, 6));
    at += size;
  }
  return bytes;
}

/** One byte a character, for names that are not UTF-8. */
export const raw = (text) => Buffer.from(text, "latin1");
export const extraField = (id, data) => Buffer.concat([fields([2, id], [2, data.length]), data]);
export const unicodePath = (name, unicode) =>
  extraField(0x7075, Buffer.concat([fields([1, 1], [4, crc32(name)]), Buffer.from(unicode)]));

const ALL_ONES = 0xffffffff;
const NONE = Buffer.alloc(0);

/** Both headers and the data. `descriptor` is "signed" or "bare", and `size` a false one to claim. */
function recordsOf(name, content, index, offset, options) {
  const data = Buffer.from(content);
  const { localName = name, extra = NONE, localExtra = extra, comment = NONE, attributes = 0, host = 0 } = options;
  const {
    flags = 0x800,
    method = data.length < 8 ? 0 : 8,
    size = data.length,
    descriptor,
    zip64,
    after = NONE,
  } = options;
  const packed = options.packed ?? (method === 0 ? data : deflateRawSync(data, { level: 1 }));
  const header = (text, [crc, packedSize, fullSize], more, wide) => {
    const all = Buffer.concat([zip64 ? extraField(1, fields([8, fullSize], [8, packedSize], ...wide)) : NONE, more]);
    const common = fields(
      [2, zip64 ? 45 : 20],
      [2, flags | (descriptor ? 8 : 0)],
      [2, method],
      [4, 0x50210000 + ((options.index ?? index) % 30)],
      [4, crc],
      [4, zip64 ? ALL_ONES : packedSize],
      [4, zip64 ? ALL_ONES : fullSize],
      [2, Buffer.byteLength(text)],
      [2, all.length],
    );
    return [common, Buffer.concat([Buffer.from(text), all])];
  };
  const sums = [crc32(data), packed.length, size];
  const trailer = descriptor
    ? fields(
        ...(descriptor === "signed" ? [[4, 0x08074b50]] : []),
        ...sums.map((sum, at) => [at && zip64 ? 8 : 4, sum]),
      )
    : NONE;
  const local = header(localName, descriptor ? [0, 0, 0] : sums, localExtra, []);
  const [common, variable] = header(name, sums, extra, [[8, offset]]);
  const rest = fields([2, comment.length], [4, 0], [4, attributes], [4, zip64 ? ALL_ONES : offset]);
  return {
    local: Buffer.concat([fields([4, 0x04034b50]), ...local, packed, trailer, after]),
    central: Buffer.concat([fields([4, 0x02014b50], [1, 20], [1, host]), common, rest, variable, comment]),
  };
}

/** An entry is [name, content, options]. One that is `unlisted` has no place in the directory. */
export function zipOf(entries, { comment = NONE, zip64 = false } = {}) {
  const [locals, centrals] = [[], []];
  let offset = 0;
  const list = Array.isArray(entries) ? entries : Object.entries(entries);
  for (const [index, [name, content, options = {}]] of list.entries()) {
    const { local, central } = recordsOf(name, content, index, offset, options);
    locals.push(local);
    if (!options.unlisted) centrals.push(central);
    offset += local.length;
  }
  const directory = Buffer.concat(centrals);
  const count = centrals.length;
  const wide = [
    fields([4, 0x06064b50], [8, 44], [2, 45], [2, 45], [8, 0], [8, count], [8, count]),
    fields([8, directory.length], [8, offset]),
    fields([4, 0x07064b50], [4, 0], [8, offset + directory.length], [4, 1]),
  ];
  const shortCount = [2, Math.min(count, 0xffff)];
  const place = fields([4, directory.length], [4, zip64 ? ALL_ONES : offset], [2, comment.length]);
  const end = [fields([4, 0x06054b50], [4, 0], shortCount, shortCount), place, comment];
  return Buffer.concat([...locals, directory, ...(zip64 || count > 0xffff ? wide : []), ...end]);
}

/** `header` is the directory's without the offset, and `local` runs to the end of the data. */
export function entriesOf(zip) {
  const end = zip.lastIndexOf(fields([4, 0x06054b50]));
  let at = zip.readUInt32LE(end + 16) === ALL_ONES ? zip.readUInt32LE(end - 28) : zip.readUInt32LE(end + 16);
  return Array.from({ length: zip.readUInt16LE(end + 10) }, () => {
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => zip.readUInt16LE(at + field));
    const header = Buffer.from(zip.subarray(at, at + 46 + nameLength + extraLength + commentLength));
    at += header.length;
    const [sizeAt, offsetAt] = header.readUInt32LE(42) === ALL_ONES ? [58 + nameLength, 66 + nameLength] : [20, 42];
    const local = header.readUInt32LE(offsetAt);
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    const packed = zip.subarray(start, start + header.readUInt32LE(sizeAt));
    return {
      name: `${header.subarray(46, 46 + nameLength)}`,
      extraLength,
      time: header.readUInt32LE(12),
      header: header.fill(0, offsetAt, offsetAt + 4),
      local: zip.subarray(local, start + packed.length),
      packed,
      content: header.readUInt16LE(10) === 8 ? inflateRawSync(packed) : packed,
    };
  });
}

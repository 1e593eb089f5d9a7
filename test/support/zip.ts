// Zip archives as APPNOTE.TXT has them, written and read apart from the product's library.
import { crc32, deflateRawSync, inflateRawSync } from "node:zlib";

function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([size, value]) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(value));
      return bytes.subarray(0, size);
    }),
  );
}

/** An entry is [name, content], and perhaps a false size for it to claim. */
export function zipOf(entries) {
  const [locals, centrals] = [[], []];
  let offset = 0;
  for (const [index, [name, content, claimedSize]] of (Array.isArray(entries)
    ? entries
    : Object.entries(entries)
  ).entries()) {
    const [raw, data] = [Buffer.from(name), Buffer.from(content)];
    const isStored = data.length < 8;
    const packed = isStored ? data : deflateRawSync(data, { level: 1 });
    const time = 0x50210000 + (index % 30);
    const sizes = [
      [4, crc32(data)],
      [4, packed.length],
      [4, claimedSize ?? data.length],
    ];
    const common = fields([2, 20], [2, 0x800], [2, isStored ? 0 : 8], [4, time], ...sizes, [2, raw.length], [2, 0]);
    locals.push(fields([4, 0x04034b50]), common, raw, packed);
    centrals.push(Buffer.concat([fields([4, 0x02014b50], [2, 20]), common, fields([6, 0], [4, 0], [4, offset]), raw]));
    offset += 30 + raw.length + packed.length;
  }
  const directory = Buffer.concat(centrals);
  const count = centrals.length;
  const zip64 = [
    fields(
      [4, 0x06064b50],
      [8, 44],
      [2, 45],
      [2, 45],
      [8, 0],
      [8, count],
      [8, count],
      [8, directory.length],
      [8, offset],
    ),
    fields([4, 0x07064b50], [4, 0], [8, offset + directory.length], [4, 1]),
  ];
  const shortCount = [2, Math.min(count, 0xffff)];
  const end = fields([4, 0x06054b50], [4, 0], shortCount, shortCount, [4, directory.length], [4, offset], [2, 0]);
  return Buffer.concat([...locals, directory, ...(count > 0xffff ? zip64 : []), end]);
}

export function entriesOf(zip) {
  const end = zip.lastIndexOf(fields([4, 0x06054b50]));
  let at = zip.readUInt32LE(end + 16);
  return Array.from({ length: zip.readUInt16LE(end + 10) }, () => {
    const header = zip.subarray(at);
    const local = header.readUInt32LE(42);
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    const packed = zip.subarray(start, start + header.readUInt32LE(20));
    at += 46 + header.readUInt16LE(28) + header.readUInt16LE(30) + header.readUInt16LE(32);
    const name = `${header.subarray(46, 46 + header.readUInt16LE(28))}`;
    return {
      name,
      extraLength: header.readUInt16LE(30),
      time: header.readUInt32LE(12),
      packed,
      content: header.readUInt16LE(10) ? inflateRawSync(packed) : packed,
    };
  });
}

import { deflateRawSync } from "node:zlib";
import { expect, test } from "vitest";
import { Budget } from "../../src/archives/archive.js";
import { webCodec } from "../../src/archives/web-codec.js";
import { openZip } from "../../src/archives/zip.js";
import { repack, requireFaithful } from "../../src/archives/zip-patch.js";
import { sourceOf } from "../../src/base/byte-source.js";
import { signSet } from "../../src/index.js";
import { zlibCodec } from "../../src/node/zlib-codec.js";
import { fixture, hex, keyPair } from "../support/fixtures.js";
import { withoutSignature } from "../support/pe-map.js";
import { entriesOf, extraField, raw, unicodePath, zipOf } from "../support/zip.js";

const signed = fixture("signed.dll");
const OTHERS = [
  [raw("caf\x82.txt"), "in code page 437", { flags: 0, comment: raw("\x82") }],
  [raw("\x8a.txt"), "with a Unicode Path", { flags: 0, extra: unicodePath(raw("\x8a.txt"), "è.txt") }],
  ["folder.txt", "with the folder attribute", { attributes: 0x10 }],
  ["folder/", "a folder with data"],
  [
    "run.sh",
    "with a mode and two kinds of field",
    {
      host: 3,
      attributes: 0o100755 * 2 ** 16,
      extra: extraField(0x5455, raw("\x01time")),
      localExtra: extraField(0xbeef, raw("local")),
    },
  ],
  ["streamed.txt", "with a descriptor", { descriptor: "bare", after: raw("a gap") }],
  ["wide.txt", "with Zip64 fields", { zip64: true }],
  ["secret.txt", "encrypted", { flags: 1, packed: raw("not Deflate") }],
  ["other.txt", "by another method", { method: 12, packed: raw("not Deflate") }],
];

test.each([
  ["plain", {}, {}],
  ["stored", { method: 0 }, {}],
  ["followed by a descriptor", { descriptor: "signed" }, {}],
  ["followed by a bare one", { descriptor: "bare" }, { comment: raw("the archive's comment") }],
  ["in Zip64", { zip64: true }, { zip64: true }],
  ["in Zip64, with a descriptor", { zip64: true, descriptor: "signed" }, { zip64: true }],
  ["of an old tool", { flags: 0, attributes: 0x11, extra: extraField(0x000a, raw("times")), comment: raw("c") }, {}],
])(
  "signing an entry that is %s gives the archive that would have been packed with the signed file",
  async (_, own, whole) => {
    const packed = own.method === 0 ? undefined : deflateRawSync(signed);
    const archive = (assembly, ...last) => zipOf([OTHERS[0], assembly, ...OTHERS.slice(1), ...last], whole);
    const before = archive(["a.dll", withoutSignature(signed), own], [".signature.p7s", "signature", own]);
    const { changed } = await signSet({ "a.nupkg": before }, { keys: [await keyPair()], stripSignatures: true });
    expect(hex(changed.get("a.nupkg"))).toBe(hex(archive(["a.dll", signed, { ...own, packed }])));
  },
);

test("a signature that is not the last entry is removed, and the rest moves up", async () => {
  const before = zipOf([[".signature.p7s", "signature"], ["a.dll", withoutSignature(signed)], OTHERS[6]]);
  const { changed } = await signSet({ "a.nupkg": before }, { keys: [await keyPair()], stripSignatures: true });
  expect(entriesOf(Buffer.from(changed.get("a.nupkg"))).map(({ content }) => content)).toEqual([
    signed,
    raw(OTHERS[6][1]),
  ]);
});

test.each([
  ["data", ["b.txt", "other"]],
  ["name", ["B.txt", "text"]],
  ["flags", ["b.txt", "text", { flags: 0 }]],
  ["attributes", ["b.txt", "text", { attributes: 1 }]],
  ["local extra fields", ["b.txt", "text", { localExtra: extraField(7, raw("")) }]],
  ["comment", ["b.txt", "text", { comment: raw("c") }]],
])("a result in which another entry has lost its %s is refused", async (_, harmed) => {
  const archive = (first, second) => sourceOf(zipOf([["a.dll", first], second]));
  const zip = await openZip(archive("old", ["b.txt", "text"]), { codec: zlibCodec, budget: new Budget() });
  const changes = new Map([[zip.entries[0], await repack(zip.entries[0], raw("new"), zlibCodec, sourceOf)]]);
  const check = (result) => requireFaithful(zip, changes, result, zlibCodec);
  await check(archive("new", ["b.txt", "text"]));
  await expect(check(archive("new", harmed))).rejects.toThrow(/harm to "b.txt"/);
  await expect(check(archive("wrong", ["b.txt", "text"]))).rejects.toThrow(/harm to "a.dll"/);
});

test("the web's codec and zlib's read each other, and stop at a limit", async () => {
  const bytes = Buffer.concat(Array(40).fill(signed));
  expect([webCodec.crc32(raw("123456789")), webCodec.crc32(bytes)]).toEqual([0xcbf43926, zlibCodec.crc32(bytes)]);
  for (const [from, to] of [
    [webCodec, zlibCodec],
    [zlibCodec, webCodec],
  ]) {
    const packed = await from.deflate(bytes);
    expect(bytes.equals(await to.inflate(sourceOf(packed), bytes.length))).toBe(true);
    expect(hex(await to.inflateStart(packed.subarray(0, 1024)))).toMatch(/^4d5a9000/);
    await expect(to.inflate(sourceOf(packed), bytes.length - 1)).rejects.toThrow();
    await expect(to.inflate(sourceOf(packed.subarray(0, -9)), bytes.length)).rejects.toThrow();
  }
});

import { expect, test } from "vitest";
import { sourceOf } from "../../src/base/byte-source.js";
import { ansiDecoder } from "../../src/type-libraries/code-pages.js";
import { openTypeLibrary } from "../../src/type-libraries/find.js";
import { fixture } from "../support/fixtures.js";
import { imported, library } from "../support/interop-assembly.js";
import { editedLibrary, withTypeLibraries } from "../support/msft.js";

const SHOP = library("Shop").bytes;

test("a library has what its IDL says", () => {
  const mall = openTypeLibrary(sourceOf(library("Mall").bytes));
  expect(mall).toMatchObject({
    name: "Mall",
    guid: "5A0C0000-0000-4000-8000-000000000000",
    major: 1,
    minor: 0,
    pointerSize: 8,
  });
  expect(mall.imports).toContainEqual({
    guid: "5A0B0000-0000-4000-8000-000000000000",
    major: 2,
    minor: 5,
    fileName: "Shop.tlb",
  });
  expect(mall.types[0]).toMatchObject({ name: "IBigBasket", functions: [{ name: "Weigh", id: 20, slot: 7 + 9 }] });
});

test.each(["x86", "x64"])("a PE file for %s gives its TYPELIB resources by number", (platform) => {
  const server = sourceOf(withTypeLibraries({ 1: SHOP, 3: library("Sign").bytes }, platform));
  expect([openTypeLibrary(server).name, openTypeLibrary(server, 3).name]).toEqual(["Shop", "Sign"]);
  expect(() => openTypeLibrary(server, 2)).toThrow(/no type library number 2, only 1, 3/);
});

test.each([
  [Buffer.from("SLTG and the rest"), /old SLTG format/],
  [Buffer.from("import 'a.idl';"), /not a type library/],
  [Buffer.alloc(0), /not a type library/],
  [fixture("signed.dll"), /no type library among its resources/],
])("what is no MSFT library is refused by name: %#", async (bytes, reason) => {
  await expect(imported(bytes)).rejects.toMatchObject({
    id: "TI1002",
    path: "Shop.tlb",
    reason: expect.stringMatching(reason),
  });
});

test("a file that is cut short anywhere is refused", async () => {
  for (let size = 4; size < SHOP.length; size += 97)
    await expect(imported(SHOP.subarray(0, size))).rejects.toMatchObject({ code: "malformed" });
});

const descriptionOf = (bytes, { segment, href }, name) => {
  let at = 0;
  while (bytes.readUInt16LE(segment(9) + at) !== 29 || bytes.readInt32LE(segment(9) + at + 4) !== href(name)) at += 8;
  return at;
};

test.each([
  [
    "an interface derived from itself",
    (bytes, { type, href }) => bytes.writeInt32LE(href("IFineScales"), type("IScales") + 0x54),
  ],
  [
    "an alias of itself",
    (bytes, find) => bytes.writeInt32LE(descriptionOf(bytes, find, "Money"), find.type("Money") + 0x54),
  ],
  [
    "a record that holds itself",
    (bytes, find) => bytes.writeInt32LE(descriptionOf(bytes, find, "Label"), find.member("Label", 0) + 4),
  ],
  [
    "a pointer to itself",
    (bytes, { segment }) => bytes.fill(Buffer.from("1a00000000000000", "hex"), segment(9), segment(9) + 8),
  ],
  [
    "custom data in a circle",
    (bytes, { segment }) => bytes.writeInt32LE(bytes.readInt32LE(0x40), segment(12) + bytes.readInt32LE(0x40) + 8),
  ],
  ["a type past the last", (bytes, { type }) => bytes.writeInt32LE(100_000, type("IScales") + 0x54)],
  ["more parameters than the record holds", (bytes, { member }) => bytes.writeUInt16LE(500, member("IScales", 0) + 20)],
  ["more types than the file holds", (bytes) => bytes.writeInt32LE(2 ** 30, 0x20)],
])("%s is refused", async (_, edit) => {
  await expect(imported(editedLibrary(SHOP, edit))).rejects.toMatchObject({ code: "malformed", path: "Shop.tlb" });
});

test("names are in the code page of the library's language", () => {
  const decoded = (lcid, hex) => ansiDecoder(lcid)(Buffer.from(hex, "hex"));
  expect([decoded(0x409, "80e9"), decoded(0x419, "c0"), decoded(0x411, "82a0"), decoded(0x404, "a440")]).toEqual([
    "€é",
    "А",
    "あ",
    "一",
  ]);
});

import { expect, test } from "vitest";
import { sourceOf } from "../../src/base/byte-source.js";
import { Region } from "../../src/base/region.js";
import { verifyAssembly } from "../../src/index.js";
import { BlobReader } from "../../src/metadata/blob-reader.js";
import { TABLE_NAMES } from "../../src/metadata/schema.js";
import { rowLayouts } from "../../src/metadata/table-layout.js";
import { readTables } from "../../src/metadata/tables.js";
import { edited, FACTS, fixture } from "../support/fixtures.js";

const regionOf = (hex) => new Region(sourceOf(Buffer.from(hex.replaceAll(" ", ""), "hex")), "the test");

function rowSize(table, counts = {}, heapSizes = 0, allWide = false) {
  const rowCounts = { ...Object.fromEntries(TABLE_NAMES.map((name) => [name, 0])), ...counts };
  return rowLayouts({ heapSizes, rowCounts, allWide })[table].size;
}

test("the tables have the numbers and the narrow row sizes of ECMA-335 II.22", () => {
  const numbers = ["MemberRef", "CustomAttribute", "Assembly", "File", "GenericParamConstraint"].map((name) =>
    TABLE_NAMES.indexOf(name),
  );
  expect(numbers).toEqual([0x0a, 0x0c, 0x20, 0x26, 0x2c]);
  expect(TABLE_NAMES.map((name) => rowSize(name)).join(" ")).toBe(
    "10 6 14 2 6 2 14 2 6 4 6 6 6 4 6 8 6 2 4 2 6 4 2 6 6 6 2 2 8 6 8 4 22 4 12 20 6 14 8 14 12 4 8 4 4",
  );
});

test("indexes widen exactly where II.24.2.6 says", () => {
  expect([0xffff, 0x10000].map((Param) => rowSize("MethodDef", { Param }))).toEqual([14, 16]);
  expect([2047, 2048].map((Field) => rowSize("CustomAttribute", { Field }))).toEqual([6, 8]);
  expect([8191, 8192].map((MemberRef) => rowSize("CustomAttribute", { MemberRef }))).toEqual([8, 10]);
  expect([1, 2, 4].map((heapSizes) => rowSize("Module", {}, heapSizes))).toEqual([12, 16, 10]);
  expect(rowSize("TypeDef", {}, 0, true)).toBe(24);
});

test("a table stream with pointer tables and extra data is read", () => {
  const header = "00000000 0200 40 01 2800000400000000 0000000000000000";
  const { tables } = readTables(regionOf(`${header} 01000000 02000000 01000000 eeeeeeee 0700 0200 0100 3412`), false);
  expect(tables.MethodPtr.map(({ Method }) => Method)).toEqual([2, 1]);
  expect(tables.ModuleRef.row(1)).toEqual({ Name: 0x1234 });
  expect(() => tables.ModuleRef.row(2)).toThrow(/a row that the ModuleRef table lacks/);
});

test("a row count beyond the stream is refused", () => {
  const stream = regionOf("00000000 0200 00 01 0100000000000000 0000000000000000 ffffffff");
  expect(() => readTables(stream, false)).toThrow(/the Module table runs past/);
});

test("#- is read like #~", () => {
  const file = edited(fixture("delay-signed.dll"), (copy) => copy.write("#-", copy.indexOf("#~\0")));
  expect(verifyAssembly(file)).toMatchObject(FACTS.files["delay-signed.dll"]);
});

test("compressed integers match the examples of II.23.2", () => {
  const reader = new BlobReader(regionOf("03 7f 8080 ae57 bfff c0004000 dfffffff"));
  expect(Array.from({ length: 7 }, () => reader.compressed())).toEqual([
    3, 0x7f, 0x80, 0x2e57, 0x3fff, 0x4000, 0x1fffffff,
  ]);
});

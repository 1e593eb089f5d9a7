import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readBytes, sourceOf } from "../../src/base/byte-source.js";
import { AssemblyBuilder } from "../../src/metadata/builder.js";
import { MethodBody } from "../../src/metadata/method-body.js";
import { readModule } from "../../src/metadata/module.js";
import { TABLES } from "../../src/metadata/schema.js";
import { FULL_RUNS, follow, HEAP_SIZES, plans, planWith, planWithHeap, WIDENINGS } from "../support/built.js";
import { dumpOf } from "../support/dump.js";
import { hex } from "../support/fixtures.js";
import { LONG } from "../support/long.js";
import { mapOf } from "../support/pe-map.js";

const LIBRARY = { platform: "anycpu", target: "library", win32Resources: [] };
const written = (builder, options) => Buffer.from(readBytes(builder.write({ ...LIBRARY, ...options })));
const metadataOf = (bytes) => readModule(sourceOf(bytes)).metadata;

/** `added` are the tables in which the builder may put one more row. */
function expectReadBack(plan, added = []) {
  const { bytes, expected } = follow(plan);
  const { headers, rowCounts: _, ...found } = dumpOf(bytes);
  const { Module, ...tables } = found.tables;
  for (const name of added) if (tables[name].length === expected.tables[name].length + 1) tables[name].pop();
  expect(Module).toMatchObject([{ Name: "Built.dll" }]);
  expect(headers).toMatchObject(expected.headers);
  // Vitest's own comparison takes many times as long.
  deepStrictEqual({ ...found, headers: expected.headers, tables }, expected);
  return metadataOf(bytes);
}

function widthsOf({ tables }, type) {
  const widths = Object.entries(TABLES).flatMap(([table, columns]) =>
    Object.keys(columns).flatMap((name) => (columns[name] === type ? tables[table].layout.columns[name].width : [])),
  );
  return [...new Set(widths)];
}

test("whatever goes in is read back, sorted, with references to the rows that moved", () => {
  fc.assert(
    fc.property(plans, (plan) => void expectReadBack(plan)),
    { seed: 14, numRuns: 100 },
  );
});

describe("an index widens", () => {
  for (const { table, rows, indexes } of WIDENINGS) {
    test(`${indexes.join(" and ")}, at ${rows} ${table} rows`, rows > 2048 ? LONG : {}, () => {
      for (const [count, width] of [
        [rows - 1, 2],
        [rows, 4],
      ]) {
        const metadata = expectReadBack(planWith({ [table]: count }));
        for (const index of indexes) expect(widthsOf(metadata, index)).toEqual([width]);
      }
    });
  }

  test.each(HEAP_SIZES)("or not, for $heap of $size bytes", ({ heap, size }) => {
    const metadata = expectReadBack(planWithHeap(heap, size));
    expect([metadata.stream(heap).size, widthsOf(metadata, heap)]).toEqual([size, [size < 2 ** 16 ? 2 : 4]]);
  });

  test.each([0, 1, 2, 3])("by a row more, for an owner with no members after exactly 65,535 (%i)", LONG, (index) => {
    expectReadBack(FULL_RUNS[index], ["TypeDef", "Field", "MethodDef", "Param"]);
  });
});

test("the same calls give the same bytes, and any change gives another MVID and time stamp", () => {
  const stamps = ({ bytes }) => [dumpOf(bytes).tables.Module[0].Mvid, hex(bytes.subarray(0x88, 0x8c))];
  const plan = { ...planWith({}), platform: "anycpu", slotSize: 0, resources: [Uint8Array.of(1)] };
  expect(follow(plan).bytes).toEqual(follow(structuredClone(plan)).bytes);
  const changes = [
    {},
    { platform: "x86" },
    { slotSize: 128 },
    { resources: [Uint8Array.of(2)] },
    { userStrings: ["another"] },
    { texts: ["another"] },
    { bodies: [{ steps: [{ number: 5 }], maxStack: 1, hasLocals: false }] },
    { win32: [{ type: 1, name: 1, language: 0, data: Uint8Array.of(1) }] },
  ];
  const all = changes.map((change) => stamps(follow({ ...plan, ...change })));
  expect(new Set(all.flat()).size).toBe(2 * changes.length);
  // RFC 4122's version 4, in .NET's byte order.
  for (const [mvid] of all) expect(mvid).toMatch(/^.{14}4.[89ab]/);
});

test("writing twice gives the same bytes", () => {
  const builder = new AssemblyBuilder("A.dll");
  builder.addMember(builder.moduleType, "Field", { Name: "f" });
  expect(written(builder)).toEqual(written(builder));
});

test("a value is stored once, and addOnce stores a row once", () => {
  const builder = new AssemblyBuilder("A.dll");
  const add = (Name) => builder.addOnce("MemberRef", { Name, Signature: [6, 8, 0xab, 0xcd] });
  expect([add("first"), add("second"), add("first")]).toEqual([0x0a000001, 0x0a000002, 0x0a000001]);
  builder.add("ModuleRef", { Name: "first" });
  const file = written(builder);
  expect(dumpOf(file).tables.MemberRef).toHaveLength(2);
  expect(file.toString("latin1").match(/first|\xab\xcd/g)).toEqual(["first", "\xab\xcd"]);
});

test("resources, fat bodies and field data are aligned", () => {
  const builder = new AssemblyBuilder("A.dll");
  expect([1, 4, 5, 0].map((size) => builder.embed(sourceOf(new Uint8Array(size))))).toEqual([0, 8, 16, 32]);
  builder.place(Uint8Array.of(1));
  expect([builder.place(Uint8Array.of(1)) % 4, builder.place(Uint8Array.of(1), 8) % 8]).toEqual([0, 0]);
  const file = written(builder);
  expect(file.readUInt32LE(mapOf(file).cli + 24) % 8).toBe(0);
});

// II.24.2.4
test.each([
  ["a b\t\u00e9", 0],
  ["it's", 1],
  ["a-b", 1],
  ["\x01", 1],
  ["\x7f", 1],
  ["\u0100", 1],
])("the user string %j ends in %i", (text, last) => {
  const builder = new AssemblyBuilder("A.dll");
  expect(builder.userString(text)).toBe(0x70000001);
  const stored = metadataOf(written(builder)).stream("#US");
  expect([...stored.bytes(1, 2 * text.length + 2)]).toEqual([
    2 * text.length + 1,
    ...Buffer.from(text, "utf16le"),
    last,
  ]);
});

test("a user string that no token can name is refused", LONG, () => {
  const builder = new AssemblyBuilder("A.dll");
  builder.userString("x".repeat(2 ** 23));
  expect(() => builder.userString("next")).toThrow(expect.objectContaining({ code: "invalid-argument" }));
});

test("what cannot be stored is refused", () => {
  const builder = new AssemblyBuilder("A.dll");
  builder.addMember(builder.add("TypeDef", { TypeName: "Later" }), "Field", { Name: "f" });
  expect(() => builder.addMember(builder.moduleType, "Field", { Name: "g" })).toThrow(/later owner/);
  expect(() => builder.add("ModuleRef", { Name: "a\0b" })).toThrow(/NUL/);
  expect(() => new MethodBody().branch("br", "nowhere").encode(1)).toThrow(/no label/);
});

test("a type's events or properties cannot come in two runs", () => {
  const builder = new AssemblyBuilder("A.dll");
  const [first, second] = ["First", "Second"].map((TypeName) => builder.add("TypeDef", { TypeName }));
  for (const type of [first, second]) builder.addMember(type, "Property", { Name: "p" });
  // II.22.35 allows a type one PropertyMap row, and readers would miss the second.
  expect(() => builder.addMember(first, "Property", { Name: "q" })).toThrow(/later owner/);
});

test("an image of 2 GiB is refused", () => {
  const builder = new AssemblyBuilder("A.dll");
  builder.embed({ size: 2 ** 31, read: () => {} });
  expect(() => builder.write(LIBRARY)).toThrow(/2 GiB/);
});

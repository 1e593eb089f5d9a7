import { expect, test } from "vitest";
import { sourceOf } from "../../src/base/byte-source.js";
import { PeImage } from "../../src/pe/image.js";
import { readWin32Resources } from "../../src/pe/win32-resources.js";
import { follow, planWith } from "../support/built.js";
import { dumpOf } from "../support/dump.js";
import { fixture, hex } from "../support/fixtures.js";

function read(bytes, type) {
  const found = readWin32Resources(new PeImage(sourceOf(bytes)), type);
  return [...found].map(([name, data]) => [name, Buffer.from(data().bytes()).toString()]);
}

const withResources = (...ids) =>
  follow({
    ...planWith({}),
    win32: ids.map(([type, name]) => ({ type, name, language: 0, data: Buffer.from("odd") })),
  });

test("the resources that Roslyn wrote are read by type, each in its first language", () => {
  const file = fixture("linker/roslyn-res.dll");
  expect(read(file, 10)).toEqual([
    ["APPLE", "first by name"],
    ["ZEBRA", "last by name"],
    [2, "odd"],
    [7, "German"],
  ]);
  expect(read(file, "NOTES")).toEqual([[1, "a type with a name"]]);
  expect([read(file, 3), read(withResources().bytes, 16)]).toEqual([[], []]);
});

test("names are stored in upper case, where Windows seeks them", () => {
  const { bytes } = withResources(["typelib", "b"], ["TypeLib", "A"], ["TYPELIB", "_"]);
  expect(dumpOf(bytes).win32).toEqual(
    ["A", "B", "_"].map((name) => ({ type: "TYPELIB", name, language: 0, data: hex("odd") })),
  );
});

test("a resource that is there twice is refused", () => {
  expect(() => withResources([1, "a"], [1, "A"])).toThrow(/twice/);
});
